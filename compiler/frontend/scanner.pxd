cimport cython

from saec.frontend.automaton cimport Token, Tokens, token
from saec.frontend.reading cimport Reading
from saec.ir.nodes cimport whole

cdef Py_ssize_t _LONGEST

cdef bint _is_letter(Py_UCS4 c)

cdef class Scanner(Tokens):
    cdef readonly Py_ssize_t position
    cdef Py_ssize_t _end, _number_end, _name_end
    cdef str _text
    cdef Reading _reading
    cdef object _lexer

    @cython.locals(start=Py_ssize_t)
    cpdef Token next(self)
    cdef Py_UCS4 _at(self, Py_ssize_t place)
    cdef Py_ssize_t _end_of_digits(self, Py_ssize_t place)
    cdef bint _is_closed(self, Py_ssize_t end)
    @cython.locals(end=Py_ssize_t)
    cdef Token _name(self, Py_ssize_t start)
    @cython.locals(before=Py_ssize_t, end=Py_ssize_t)
    cdef Token _number(self, Py_ssize_t start)
    @cython.locals(value=cython.longlong)
    cdef object _integer(self, Py_ssize_t start, Py_ssize_t end)
    @cython.locals(after=Py_ssize_t, end=Py_ssize_t)
    cdef Token _exponent(self, Py_ssize_t start)
