"""The pretensioned beams, by type."""

from ifcbridge.formats.results_json.plain import Json
from ifcbridge.model.prestress import CableZone, Losses, Magnel, PhaseStresses, PretensionedType
from ifcbridge.units import KN, MM, MPA


def prestress_of(beams: PretensionedType) -> Json:
    soffit = beams.outline.bounds[1]
    return {
        "name": beams.name,
        "elements": beams.elements,
        "element": beams.element,
        "station_m": beams.station,
        "from_model": beams.is_modelled,
        "strands": [
            {
                "y_mm": y / MM,
                "height_mm": (z - soffit) / MM,
                "diameter_mm": size / MM,
                "area_mm2": area / MM**2,
                "debonded_m": sleeve,
            }
            for (y, z), size, area, sleeve in zip(
                beams.at, beams.diameters, beams.areas, beams.debonded, strict=True
            )
        ],
        "strand_strength_MPa": beams.strength / MPA,
        "transfer_strength_MPa": beams.transfer_strength / MPA,
        "transmission_length_m": beams.transmission_length,
        "dispersion_length_m": beams.dispersion_length,
        "anchorage_length_m": beams.anchorage_length,
        "end_links": {"area_mm2": beams.end_links[0] / MM**2, "within_m": beams.end_links[1]},
        **_losses(beams.losses),
        "magnel": _magnel(beams.magnel),
        "cable_zone": _zone(beams.zone),
        "stresses": [_stresses(each) for each in beams.stresses],
    }


def _losses(losses: Losses) -> Json:
    lost = "relaxation", "elastic", "shrinkage", "creep", "later_relaxation"
    return {
        "strand_stress_MPa": {
            key: getattr(losses, key) / MPA for key in ("jacking", "after_transfer", "final")
        },
        "losses_MPa": {key: getattr(losses, key) / MPA for key in lost},
    }


def _magnel(magnel: Magnel) -> Json:
    return {
        "force_kN": magnel.force / KN,
        "eccentricity_m": magnel.eccentricity,
        "force_range_kN": [force / KN for force in magnel.forces] if magnel.forces else None,
        "lines": [
            {
                "limit": line.limit,
                "face": line.face,
                "slope_kNm": line.slope / KN,
                "intercept_m": line.intercept,
                "is_upper": line.is_upper,
            }
            for line in magnel.lines
        ],
    }


def _zone(zone: CableZone) -> Json:
    return {
        "station_m": zone.stations,
        "lowest_m": zone.lowest,
        "highest_m": zone.highest,
        "eccentricity_m": zone.eccentricity,
    }


def _stresses(phase: PhaseStresses) -> Json:
    return {
        "phase": phase.phase,
        "top_MPa": [each / MPA for each in phase.top],
        "soffit_MPa": [each / MPA for each in phase.soffit],
        "limits_MPa": [None if each is None else each / MPA for each in phase.limits],
    }
