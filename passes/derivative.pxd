cimport cython

from saec.ir.expression cimport Expr
from saec.ir.nodes cimport compound, sum_node
from saec.ir.parts cimport is_algebraic, is_negative_number, is_variable, product_of, sum_of
from saec.passes.algorithms.dependence cimport depends
from saec.passes.algorithms.slopes cimport link, slope

cdef Expr _diff(Expr u, Expr x)
cdef tuple[Expr, ...] _inner(Expr u, Expr x)
cdef object _is_first_derivative(Expr node)
cdef list[cython.py_int] _varying(Expr node)
cdef Expr _replaced(Expr product, cython.py_int i, object new)
cdef Expr _differentiated_at(Expr node, cython.py_int i)
cdef object _is_divisor(Expr factor)
cdef Expr _quotient(Expr node, Expr exponent)
cdef Expr _chained(Expr node)
cdef object _is_of_variable(Expr node)
