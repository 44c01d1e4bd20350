from saec.ir.expression cimport Expr, Numeral
from saec.ir.nodes cimport compound
from saec.passes.algorithms.coefficients cimport product_of_numbers
