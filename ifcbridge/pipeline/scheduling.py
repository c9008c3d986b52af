"""The schedule of the bars that a model holds, without analysis."""

from dataclasses import replace

from ifcbridge.detailing.existing import with_own_bars
from ifcbridge.errors import InputError
from ifcbridge.model.bridge import Bridge
from ifcbridge.model.study import Study
from ifcbridge.pipeline.progress import Progress, quietly
from ifcbridge.pipeline.stages import identified, measured
from ifcbridge.project.settings import Project


def schedule(bridge: Bridge, project: Project, progress: Progress = quietly) -> Study:
    """Of its elements, the study keeps the reinforcement and the concrete that holds it."""
    from ifcbridge.detailing.marks import schedule_of

    if not bridge.reinforcement.sets:
        reasons = " ".join(notice.text for notice in bridge.notices)
        raise InputError(
            f"{bridge.source}: none of its reinforcement has a centre line to measure. {reasons} "
            "Export the bars with their 3D shapes."
        )
    study = with_own_bars(identified(bridge, project), project)
    kept = {guid for each in study.reinforcement.sets for guid in (each.host, each.source)}
    kept |= {guid for guid, identity in study.identities.items() if identity.kind == "reinforcement"}
    study = measured(_about(study, kept), {}, {}, progress)
    progress("Scheduling")
    return replace(study, schedule=schedule_of(study.reinforcement, project))


def _about(study: Study, guids: set[str]) -> Study:
    elements = tuple(element for element in study.bridge.elements if element.guid in guids)
    return replace(
        study,
        bridge=replace(study.bridge, elements=elements),
        identities={element.guid: study.identities[element.guid] for element in elements},
        dispositions={element.guid: study.dispositions[element.guid] for element in elements},
        assumptions=tuple(
            replace(each, elements=own)
            for each in study.assumptions
            if (own := tuple(guid for guid in each.elements if guid in guids)) or not each.elements
        ),
    )
