"""A pass of one's own, with a mistake in it: the quotient is upside down."""

from saec.ir import Call, Quotient
from saec.passes import Pass

sines = Pass("sines", "write tangents in sines and cosines")


@sines.rule("tan")
def tangent(node):
    """tan(u) → cos(u)/sin(u)"""
    return Quotient(Call("cos", node.operands), Call("sin", node.operands))


def register(pipeline):
    return pipeline.insert(sines, after="functions")
