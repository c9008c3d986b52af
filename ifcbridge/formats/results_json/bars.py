"""The bar schedule's part of results.json."""

from collections import Counter

from ifcbridge.detailing.marks_by_member import ByMember
from ifcbridge.formats.results_json.plain import Json
from ifcbridge.model.schedule import Mark, StrandMark
from ifcbridge.model.study import Study
from ifcbridge.units import MM, MPA


def bars_of(study: Study) -> Json:
    members, schedule = ByMember(study), study.schedule
    return {
        "bars": [_amounts(mark, mark.diameter, members) | _bending(mark) for mark in schedule.marks],
        "strands": [
            _amounts(mark, mark.sets[0].diameter, members) | _stressing(mark) for mark in schedule.strands
        ],
        "member_types": [
            {
                "name": each.name,
                "elements": [guid for guid in each.elements if guid],
                "volume_m3": each.volume,
                "bars_kg": each.mass,
                "strands_kg": each.strand_mass,
                "bars_kg_m3": each.ratio,
                "on_hold": bool(each.held),
            }
            for each in members.types
        ],
    }


def _amounts(mark: Mark | StrandMark, diameter: float, members: ByMember) -> Json:
    hosts: Counter[str] = Counter()
    for each in mark.sets:
        hosts[each.host] += len(each.copies)
    return {
        "mark": mark.name,
        "diameter_mm": diameter / MM,
        "count": mark.count,
        "length_m": mark.length,
        "mass_kg": mark.mass,
        "on_hold": members.is_held(mark),
        "hosts": {guid: count for guid, count in hosts.items() if guid},
    }


def _bending(mark: Mark) -> Json:
    return {
        "steel": mark.steel.name,
        "shape_code": mark.shape_code,
        "dimensions_mm": {letter: size / MM for letter, size in mark.dimensions.items()},
        "mandrel_mm": mark.mandrel / MM,
        "remarks": mark.remarks,
    }


def _stressing(mark: StrandMark) -> Json:
    strands = mark.sets[0]
    return {
        "steel": strands.grade,
        "area_mm2": strands.area / MM**2,
        "jacking_stress_MPa": strands.jacking_stress and strands.jacking_stress / MPA,
        "debonded_m": strands.debonded,
    }
