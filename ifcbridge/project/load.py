"""Reads the project file."""

from pathlib import Path

from ifcbridge.model.records import Notice
from ifcbridge.project.document import read_document
from ifcbridge.project.mappings import mappings_of
from ifcbridge.project.settings import Project
from ifcbridge.project.validate import validated


def load_project(path: Path | None) -> Project:
    """The validated settings; the defaults when there is no file."""
    if path is None:
        return Project()
    document = read_document(path)
    project = validated(document, Project).read_from(document)
    mappings_of(project)  # a fault in the project's own tables shows before the model is read
    return project


def unapplied(project: Project) -> tuple[Notice, ...]:
    """One notice for each setting that is accepted but changes no result."""
    place, traffic, texts = project.document.place, project.traffic, []
    if traffic.kind != "none" and traffic.model_dump(exclude_none=True):
        texts.append(f"{place('traffic')}: not applied. No result includes traffic.")
    if project.train_runs is not None:
        texts.append(f"{place('train_runs')}: not applied. No train is run over the bridge.")
    for index, rule in enumerate(project.members):
        if rule.layer:
            texts.append(
                f"{place('members', index, 'layer')}: not applied, nor is the rest of this rule. "
                "Layers are not read; choose by name, class or guid."
            )
        elif rule.section:
            texts.append(f"{place('members', index, 'section')}: not applied. Sections come from the solids.")
    return tuple(Notice(text) for text in texts)
