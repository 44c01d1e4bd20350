from saec.ir.expression cimport Numeral
from saec.ir.nodes cimport ratio

cdef object _is_short(object numerator, object denominator)
cdef object _reduced(object numerator, object denominator)
cpdef object sum_of_numbers(list given)
cpdef object product_of_numbers(list given)
