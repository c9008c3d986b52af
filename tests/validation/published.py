"""The published figures, their tolerances, and where ours are in results.json."""

from figures import GREATEST, LEAST, MAGNITUDE, SIGN, TENTH, Figure, percent

PLASTIC = "Composite plastic bending"
# The resistance of a cross-section, which is all that the theses check at the ultimate limit state.
SECTION = (
    "Tension",
    "Bending and axial force",
    PLASTIC,
    "Composite elastic bending: steel",
)
ENDS, PIERS = ("Bearing * T01", "Bearing * T54"), "Pier * T07"
STEELWORK = ("*rch L0?", "Column *", "Girder *", "End beam *", "Cross girder *", "Cantilever *")


def _middle(bounds):
    return sum(bounds) / 2


def _uplift(line):
    return lambda run: -_middle(run.bearing_range("quasi_permanent", "Fz_kN", f"Bearing {line} T54"))


def _force(case, key, side, *patterns):
    return lambda run: run.force(case, key, side, *patterns)


def _used(*patterns):
    return lambda run: run.check(SECTION, *patterns)


# Cojocariu (UPV, 2022): annex 4, sections 9 to 12; annex 5; and the valuation.
SEINE = (
    Figure("S355, t", 849.1, percent(3), lambda run: run.total("mass_kg", *STEELWORK) / 1000),
    Figure("Hangers, t", 3.13, percent(5), lambda run: run.total("mass_kg", "Hanger *") / 1000),
    Figure("Slab, m³", 714, percent(5), lambda run: run.total("volume_m3", "Deck slab")),
    Figure("Uplift at L02 T54, quasi-permanent, mid-range, kN", 1615, percent(15), _uplift("L02")),
    Figure("The same at L04 T54", 1473, percent(15), _uplift("L04")),
    Figure(
        "Greatest uplift, characteristic, kN",
        4409,
        percent(15),
        lambda run: -run.bearing_range("characteristic", "Fz_kN", *ENDS)[LEAST],
    ),
    Figure(
        "End reaction, ULS, least, kN",
        -6427,
        percent(15),
        lambda run: run.bearing_range("uls", "Fz_kN", *ENDS)[LEAST],
    ),
    Figure("The same, greatest", 826, SIGN, lambda run: run.bearing_range("uls", "Fz_kN", *ENDS)[GREATEST]),
    Figure(
        "Bearing movement, ULS, mm",
        58.2,
        percent(20),
        lambda run: max(map(abs, run.bearing_range("uls", "ux_mm", *ENDS))),
    ),
    Figure(
        "Piers T07, characteristic N, least, kN",
        -16822,
        percent(10),
        _force("characteristic", "N_kN", LEAST, PIERS),
    ),
    Figure("The same, greatest", -9411, percent(10), _force("characteristic", "N_kN", GREATEST, PIERS)),
    Figure(
        "Piers T07, characteristic thrust, least, kN",
        4396,
        percent(10),
        _force("characteristic", "Vz_kN", LEAST, PIERS),
    ),
    Figure("The same, greatest", 9482, percent(10), _force("characteristic", "Vz_kN", GREATEST, PIERS)),
    Figure("Pier N, ULS, kN", -22765, percent(10), _force("uls", "N_kN", LEAST, "Pier L*")),
    Figure("Pier V, ULS, kN", 12956, percent(10), lambda run: run.peak("uls", "Vz_kN", "Pier L*")),
    Figure("Pier M, ULS, kNm", 59597, percent(10), lambda run: run.peak("uls", "My_kNm", "Pier L*")),
    Figure("Arch N, ULS, kN", -31732, percent(10), _force("uls", "N_kN", LEAST, "Arch *")),
    Figure(
        "Arch M with that N, kNm",
        -3485,
        percent(25),
        lambda run: run.concurrent("N_kN", LEAST, "My_kNm", "Arch *"),
    ),
    Figure("Hanger N, ULS, greatest, kN", 2432, percent(10), _force("uls", "N_kN", GREATEST, "Hanger *")),
    Figure("The same, least", 374, percent(10), _force("uls", "N_kN", LEAST, "Hanger *")),
    Figure("Column L02 T45 M, ULS, kNm", -587, percent(25), _force("uls", "My_kNm", LEAST, "Column L02 T45")),
    Figure(
        "Its N with that M, kN",
        -2713,
        percent(10),
        lambda run: run.concurrent("My_kNm", LEAST, "N_kN", "Column L02 T45"),
    ),
    Figure("Girder L04 N, ULS, kN", 17954, percent(25), _force("uls", "N_kN", GREATEST, "Girder L04")),
    Figure("Its hogging M, kNm", -8555, percent(25), _force("uls", "My_kNm", LEAST, "Girder L04")),
    Figure(
        "Cantilever L02 T05 M, ULS, kNm",
        -1250,
        percent(25),
        _force("uls", "My_kNm", LEAST, "Cantilever L02 T05"),
    ),
    Figure(
        "Girder's frequent deflection, mm",
        50,
        percent(20),
        lambda run: run.check(["Deflection"], "*", key="demand"),
    ),
    Figure("Lowest αcr", 5.5, percent(15), lambda run: run.results["buckling"][0]["factor"]),
    Figure("Utilisation, hanger", 0.693, TENTH, _used("Hanger *")),
    Figure("Utilisation, arch", 0.874, TENTH, _used("*rch L0?")),
    Figure("Utilisation, column", 0.887, TENTH, _used("Column *")),
    Figure("Utilisation, girder, plastic", 0.82, TENTH, lambda run: run.check([PLASTIC], "Girder *")),
    Figure("Utilisation, cantilever L02 T05", 0.860, TENTH, _used("Cantilever L02 T05")),
    Figure("Utilisation, end beam (corrected)", 0.366, TENTH, _used("End beam *")),
)

FRAME = ("Arch *", "Girder *", "Tie *", "*ross-beam *", "Floor beam *", "Bracing *", "Hanger *")
SUPPORTS, WEIGHT, FINISHES = ("Pad *", "Pot *"), "self_weight unexplained_weight", "superimposed line_loads"


def _fittings(run):
    """kN of the kerbs and railings that weigh as solids, and so are in our self weight."""
    return sum(e["mass_kg"] for e in run.elements("Kerb *", "Railing *") if e["use"] == "load") * 9.81e-3


def _on_a_pad(run):
    return None if _fittings(run) else run.carried(FINISHES, "Pad *") / 4


# Amigo Porras (UPV, 2022): annexes 4 and 5. Its utilisations are worked again from its own forces.
SEVILLE = (
    Figure(
        "Steelwork, from its sections, t", 70.4, percent(3), lambda run: run.total("mass_kg", *FRAME) / 1000
    ),
    Figure(
        "Surfacing and railings, kN",
        303.96,
        percent(0.1),
        lambda run: run.carried(FINISHES, *SUPPORTS) + _fittings(run),
    ),
    Figure("The same on an outer bearing", 66.51, percent(15), _on_a_pad),
    Figure("Self weight, kN", 2377, percent(3), lambda run: run.carried(WEIGHT, *SUPPORTS) - _fittings(run)),
    Figure("Arch N, crowd, kN", -733.2, percent(3), _force("gr1", "N_kN", LEAST, "Arch *")),
    Figure("Arch N, self weight, kN", -1294.5, percent(3), _force(WEIGHT, "N_kN", LEAST, "Arch *")),
    Figure("Arch N, ULS, kN", -3340, percent(15), _force("uls", "N_kN", LEAST, "Arch *")),
    Figure("Girder N, crowd, kN", 468.2, percent(15), _force("gr1", "N_kN", GREATEST, "Girder *")),
    Figure("Sag, crowd, mm", 17.9, percent(20), lambda run: run.sag("gr1")),
    Figure(
        "Sag, surfacing and railings, mm",
        4.0,
        percent(20),
        lambda run: None if _fittings(run) else run.sag(FINISHES),
    ),
    Figure("Sag, self weight, mm", 27.8, percent(15), lambda run: run.sag(WEIGHT)),
    Figure("Sag, frequent crowd, mm", 7.2, percent(20), lambda run: run.sag("traffic_frequent")),
    Figure(
        "Sliding end, crowd, mm",
        2.7,
        percent(15),
        lambda run: run.bearing_range("gr1", "ux_mm", "Pot 2")[GREATEST],
    ),
    Figure("First frequency, Hz", 1.81, percent(30), lambda run: run.results["modes"][0]["frequency_hz"]),
    Figure("Lowest αcr (its mode 2)", 16.24, MAGNITUDE, lambda run: run.results["buckling"][0]["factor"]),
    Figure("Utilisation, arch (corrected)", 0.654, None, _used("Arch *")),
    Figure("Utilisation, girder (corrected)", 0.804, None, _used("Girder *")),
    Figure("Utilisation, tie (corrected)", 0.615, None, _used("Tie *")),
    Figure("Utilisation, floor beam (corrected)", 2.40, None, _used("Floor beam *")),
)


def _jacking_force(run):
    pattern = run.heaviest_pattern
    return (
        sum(each["area_mm2"] for each in pattern["strands"]) * pattern["strand_stress_MPa"]["jacking"] / 1000
    )


def _stress(phase, face, side):
    def read(run):
        return next(s for s in run.heaviest_pattern["stresses"] if s["phase"] == phase)[face][side]

    return read


def _section_steel(*patterns):
    return lambda run: run.most("Greatest steel", *patterns) / 100


def _tonnes(*patterns):
    return lambda run: run.bars_kg(*patterns) / 1000


# Ferrero Montes (UPV, 2022): annexes 1, 3 and 4. Its loads are not all given, so its steel is only a guide.
PARLA = (
    Figure("Slab, m³", 841.07, percent(1), lambda run: run.total("volume_m3", "Deck slab")),
    Figure("Ties, m³", 110.91, percent(1), lambda run: run.total("volume_m3", "Tie *")),
    Figure("Deflection under load model 71, mm", 27.3, percent(20), lambda run: run.sag("traffic")),
    Figure("Heaviest beam: jacking force, kN", 7533, percent(10), _jacking_force),
    Figure("Its strands", 27, None, lambda run: len(run.heaviest_pattern["strands"])),
    Figure(
        "Their depth below the centroid, mm",
        500,
        percent(10),
        lambda run: -1000 * run.heaviest_pattern["magnel"]["eccentricity_m"],
    ),
    Figure("Its soffit at transfer, MPa", 23.89, percent(10), _stress("At transfer", "soffit_MPa", GREATEST)),
    Figure("Its top in service, MPa", 23.49, percent(20), _stress("Characteristic", "top_MPa", GREATEST)),
    Figure("Its soffit under frequent loads, MPa", 4.59, None, _stress("Frequent", "soffit_MPa", LEAST)),
    # 40 Ø32; 16 Ø28 and 10 Ø32; 12 Ø32 and 8 Ø10; 18 Ø16.
    Figure("Heaviest column section, cm²", 321.7, percent(25), _section_steel("Column *")),
    Figure("Heaviest lintel section, cm²", 178.9, percent(25), _section_steel("Lintel *")),
    Figure("Foot of the tallest panel, cm²", 102.8, percent(25), _section_steel("Panel *")),
    Figure("Heaviest tie section, cm²", 36.2, None, _section_steel("Tie *")),
    Figure("Slab's bars (corrected), t", 53.42, None, _tonnes("Deck slab")),
    Figure("Ties' bars, t", 9.88, None, _tonnes("Tie *")),
    # Summed from its tables of bars, with no laps, and with links as long as their legs.
    Figure("Columns' bars, t", 73.6, None, _tonnes("Column *")),
    Figure("Lintels' bars, t", 78.6, None, _tonnes("Lintel *")),
)

FIGURES = {"seine-arch": SEINE, "seville-footbridge": SEVILLE, "parla-pergola": PARLA}
