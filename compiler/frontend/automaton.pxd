cimport cython

cdef class Token:
    cdef public str type
    cdef public object value
    cdef public object offset

cpdef Token token(str type, object value, cython.py_int offset)
