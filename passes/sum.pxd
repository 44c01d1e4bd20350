from saec.ir.expression cimport Expr, Numeral
from saec.ir.order cimport ordered
from saec.ir.parts cimport is_negated_sum, negated, product_of, sum_of
from saec.passes.algorithms.coefficients cimport sum_of_numbers

cpdef tuple[Expr, ...] collected(tuple[Expr, ...] terms)
cdef tuple[Expr, ...] _stem(Expr term)
cdef Expr _coefficient(Expr term)
cdef Expr _joined(tuple[Expr, ...] stem, list[Expr] terms)
