"""The pass manager and the passes. The names listed here are public; the submodules are not."""

from saec.passes.engine.manager import Observer, Pipeline, Stage, Step
from saec.passes.engine.rules import Pass, Rule
from saec.passes.pipeline import STANDARD

__all__ = ["STANDARD", "Observer", "Pass", "Pipeline", "Rule", "Stage", "Step"]
