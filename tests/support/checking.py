"""The basis of the checks, from solids or from a file, and short ways to read findings."""

from unittest import mock

from ifcbridge import pipeline
from ifcbridge.design.verdicts import governing, verdicts_of
from ifcbridge.pipeline import checking, solving
from ifcbridge.pipeline.concrete import ConcreteForces
from tests.support.solids import study_of

CALM = {name: {"generate": False} for name in ("wind", "temperature", "snow")}


def _caught(analyse, of_concrete=False):
    found = []

    def catch(study, analysis, project, *_):
        basis = checking.basis_of(study, analysis, project)[0]
        found.append(ConcreteForces(basis, analysis).basis() if of_concrete else basis)
        return study

    with mock.patch.object(solving, "checked", catch):
        study = analyse()
    assert found, study.refusal or [line for line in study.audit if not line.passed]
    return found[0]


def basis_of(elements, of_concrete=False, **settings):
    """With the code's actions, but no climate unless its tables are given."""
    settings = CALM | settings | {"loads": {"generate": True, **settings.get("loads", {})}}
    return _caught(lambda: study_of(elements, **settings), of_concrete)


def basis_of_file(path, project=None, of_concrete=False):
    project = pipeline.project_for(path, project)
    return _caught(lambda: pipeline.analyse(pipeline.read(path, project), project), of_concrete)


def verdicts(basis, family):
    """Of one family of checks."""
    return verdicts_of(basis, governing(basis, family(basis)), {})


def by_title(basis, family, element="0"):
    return {verdict.title: verdict for verdict in verdicts(basis, family) if verdict.element == str(element)}
