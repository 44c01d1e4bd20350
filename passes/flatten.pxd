from saec.ir.expression cimport Expr, Numeral
from saec.ir.nodes cimport compound
from saec.ir.parts cimport negated

cdef object _push_pieces(Expr link, list[Expr] stack)
cpdef tuple[Expr, ...] chain(Expr top)
