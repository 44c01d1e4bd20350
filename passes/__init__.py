"""The pass manager and the passes. The names listed here are public; the submodules are not."""

from saec.passes.engine.context import Context
from saec.passes.engine.manager import Pipeline
from saec.passes.engine.observers import Observer, Stage, Step
from saec.passes.engine.rules import Pass, Rule
from saec.passes.pipeline import STANDARD

__all__ = ["STANDARD", "Context", "Observer", "Pass", "Pipeline", "Rule", "Stage", "Step"]
