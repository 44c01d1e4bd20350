from saec.ir.nodes import Expr
from saec.passes.lowering.job import Job


def accurate(u: Expr, job: Job) -> Expr:
    """Search."""
    return u
