cimport cython

from saec.ir.entries cimport Entry, instance

cdef class Expr(Entry):
    cdef readonly tuple[Expr, ...] children
    cdef readonly tuple key
    cdef readonly object settled

cdef class Numeral(Expr):
    cdef readonly cython.py_int numerator, denominator
    cdef readonly Py_hash_t hashed

cdef cython.py_int _rational_hash(cython.py_int p, cython.py_int q)
cpdef object set_fraction(Numeral node, cython.py_int numerator, cython.py_int denominator)
cpdef object set_head(Expr node, str head)
cpdef object set_children(Expr node, tuple[Expr, ...] children)
cpdef object set_key(Expr node, tuple key)
cpdef object set_settled(Expr node, object mark)
cpdef object allocate(object kind, str head, tuple[Expr, ...] children)
