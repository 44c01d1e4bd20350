from saec.ir.expression cimport Expr, Numeral
from saec.ir.nodes cimport compound
from saec.ir.parts cimport sum_of
from saec.passes.algorithms.coefficients cimport sum_of_numbers
from saec.passes.algorithms.dependence cimport depends

cpdef Expr link(Expr u, Expr x)
cpdef object slope(Expr u, Expr inner)
