cimport cython

from saec.ir.expression cimport Expr, Numeral
from saec.ir.nodes cimport compound
from saec.ir.order cimport ordered
from saec.ir.parts cimport product_of, sum_of
from saec.passes.algorithms.coefficients cimport product_of_numbers, sum_of_numbers

cdef Py_ssize_t _FEW

cpdef tuple[Expr, ...] gathered(tuple[Expr, ...] factors)
cpdef tuple[Expr, ...] merged(tuple[Expr, ...] factors)
@cython.locals(j=Py_ssize_t, k=Py_ssize_t)
cdef object _repeats_a_base(tuple[Expr, ...] factors)
cdef Expr _base(Expr factor)
cdef Expr _joined(Expr base, list[Expr] powers)
