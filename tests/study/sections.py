"""Running one section of a study through storage to its chapter."""

import importlib

from frprel.beams import read_beams
from frprel.common.bundled import bundled_folder
from frprel.common.settings import read_toml
from frprel.report.blocks import Bullets, Caveat, Paragraph
from frprel.study import storage
from frprel.study.context import Context
from frprel.study.results import Results


def bundled_section(study, name="assessment"):
    return read_toml(bundled_folder("studies") / f"{study}.toml")[name]


def run_section(name, tests, **settings):
    """The analysis as the report reads it back, and its chapter."""
    module = importlib.import_module(f"frprel.study.analyses.{name}")
    table = read_beams(tests) if isinstance(tests, str) else tests
    context = Context(table, tests if isinstance(tests, str) else "my tests", seed=1)
    analysis = module.run(getattr(module, f"{name.title()}Settings")(**settings), context)
    files = storage.to_files(Results("title", {}, {}, {name: analysis}))
    saved = storage.from_files(files.__getitem__, "memory").analyses[name]
    return saved, importlib.import_module(f"frprel.report.sections.{name}").chapter(saved)


def blocks(chapter, kind):
    every = [*chapter.finding, *(block for section in chapter.sections for block in section.blocks)]
    return [block for block in every if isinstance(block, kind)]


def finding(chapter):
    texts = [block.text for block in chapter.finding if isinstance(block, Paragraph | Caveat)]
    texts += [item for block in chapter.finding if isinstance(block, Bullets) for item in block.items]
    return " ".join(texts)
