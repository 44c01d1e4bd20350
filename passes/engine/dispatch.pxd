cimport cython

from saec.ir.expression cimport Expr

@cython.final
cdef class Dispatch:
    cdef readonly object has_source_rules, rewrites_numbers, shortcuts_settle
    cdef readonly frozenset idle, unusual
    cdef readonly dict shortcuts, openers
    cdef dict _by_head, _by_shape, _indexes, _places
    cdef object _all, _unpacks, _unpackers

    cpdef object leaves_alone(self, Expr node)
    cpdef object candidates(self, Expr node, tuple[Expr, ...] operands)
