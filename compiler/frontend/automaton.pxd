cimport cython

@cython.final
@cython.freelist(16)
cdef class Token:
    cdef public str type
    cdef public object value
    cdef public Py_ssize_t offset

cpdef Token token(str type, object value, Py_ssize_t offset)

cdef class Tokens:
    cpdef Token next(self)

@cython.final
cdef class _Reduction:
    cdef str symbol
    cdef Py_ssize_t length
    cdef object action

@cython.final
cdef class _State:
    cdef dict moves, jumps
    cdef str symbol

@cython.final
cdef class Automaton:
    cdef _State _start
    cdef _Reduction _acceptance

    @cython.locals(ahead=Token, length=Py_ssize_t)
    cpdef object parse(self, Tokens tokens, object shared)
