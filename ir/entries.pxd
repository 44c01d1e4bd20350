from cpython.object cimport PyObject

cdef class Entry:
    cdef readonly str head
    cdef tuple _operands
    cdef PyObject *_next
    cdef size_t _code  # 0 until it is entered

cpdef object instance(object kind)
cpdef object find(str head, tuple operands)
cpdef object enter(Entry node, tuple operands)
