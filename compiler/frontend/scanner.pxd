cimport cython

from saec.frontend.automaton cimport Token, token
from saec.ir.nodes cimport whole

cdef frozenset _PUNCTUATION, _OPERATORS, _DIGITS, _NAME_STARTS, _IN_NAMES, _CLOSERS

@cython.final
cdef class Scanner:
    cdef readonly Py_ssize_t position
    cdef Py_ssize_t _end, _number_end, _name_end
    cdef str _text
    cdef object _lexer, _reading

    @cython.locals(start=Py_ssize_t)
    cpdef Token next(self)
    cdef str _at(self, Py_ssize_t place)
    cdef Py_ssize_t _end_of(self, Py_ssize_t start, frozenset[str] characters)
    cdef bint _is_closed(self, Py_ssize_t end)
    cdef Token _name(self, Py_ssize_t start)
    cdef Token _number(self, Py_ssize_t start)
    cdef Token _exponent(self, Py_ssize_t start)
