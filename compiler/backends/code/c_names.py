"""The names that generated C cannot have."""

from __future__ import annotations

import re

from saec.ir.functions import FUNCTIONS

#: A function is spelled by its name there, or by a helper that calls it under its own.
_IN_MATH_H = "|".join(
    f.spelling.c if f.spelling.c.isidentifier() else name
    for name, f in FUNCTIONS.items()
    if f.spelling.c.isidentifier() or re.search(rf"\b{name}\(", f.spelling.c)
)
#: Keywords, the macros of math.h and of compilers, and what the generated code itself uses.
_RESERVED = re.compile(
    "auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|inline"
    "|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef|union"
    "|unsigned|void|volatile|while|asm|typeof|bool|true|false|nullptr|constexpr|alignas|alignof"
    "|static_assert|thread_local|linux|unix|i386|errno|math_errhandling|NULL|NAN|INFINITY|MAXFLOAT"
    "|HUGE|HUGE_VAL[FL]?|(FP|MATH)_[A-Z_0-9]*[A-Z]|M_(E|PI|PI_[24]|[12]_PI|2_SQRTPI|SQRT1?_?2|LN2|LN10|LOG2E|LOG10E)"
    f"|out|pow|sqrt|{_IN_MATH_H}|saec_({'|'.join(FUNCTIONS)}|real|sided|sqrt|pow|complex|values)"
)
#: A parameter may hide these names of the C library, but a function may not have one.
_LIBRARY = re.compile(
    f"({_IN_MATH_H}|c?(a?(sin|cos|tan)h?|exp|log|pow|sqrt)|exp2|exp10|logb|ilogb"
    "|gamma|nearbyint|l{0,2}rint|l{0,2}round|trunc|fmod|remainder|remquo|drem"
    "|copysign|nan|nextafter|nexttoward|fdim|fmax|fmin|fma|fabs|frexp|ldexp|modf|scalb|scalbl?n|[jy][01n]"
    "|finite|significand|sincos|cabs|carg|cimag|creal|conj|cproj)[fl]?|signgam|signbit|fpclassify"
    "|(float|double)_t|is(finite|inf|nan|normal|unordered|(less|greater)(equal|greater)?)"
    "|(is|to)w?(alnum|alpha|ascii|blank|cntrl|x?digit|graph|lower|print|punct|space|upper)"
    "|main|(l{0,2}|imax)(abs|div)|abort|exit|atexit|[cm]alloc|realloc|alloca|free|s?rand|system|time|clock"
    "|r?index|ffs|signal|raise|remove|rename|qsort|bsearch|getenv|ato(f|i|l|ll)|v?(f|s|sn)?(printf|scanf)"
    "|f?(put|get)[cs]|(put|get)char|f(open|close|read|write|flush|seek|tell)|mem(chr|cmp|cpy|move|set)"
    "|strn?(cat|cmp|cpy|dup|len)|str(r?chr|c?spn|pbrk|str|tok|ftime)|fe(clear|raise|test|hold)except"
    "|fe[gs]et(round|env|exceptflag)|feupdateenv"
)
_IN_COMPLEX_H = re.compile(
    "I|complex|imaginary|CMPLX[FL]?|conj|c(a?(sin|cos|tan)h?|exp|log|log10|pow|sqrt|abs|real|imag)"
    "|copysign"
)
_IN_CPP = re.compile(
    "and|and_eq|bitand|bitor|catch|char(8|16|32)_t|class|compl|concept|const(eval|init|_cast)"
    "|co_(await|return|yield)|decltype|delete|(dynamic|reinterpret|static)_cast|explicit|export"
    "|friend|mutable|namespace|new|noexcept|not|not_eq|operator|or|or_eq|private|protected|public"
    "|requires|std|template|this|throw|try|typeid|typename|using|virtual|wchar_t|xor|xor_eq"
)


def is_in_complex_h(name: str) -> bool:
    return _IN_COMPLEX_H.fullmatch(name) is not None


def is_in_cpp(name: str) -> bool:
    return _IN_CPP.fullmatch(name) is not None


def is_closed_to_parameters(name: str, is_complex: bool) -> bool:
    return (
        bool(_RESERVED.fullmatch(name)) or is_in_cpp(name) or (is_complex and is_in_complex_h(name))
    )


def is_closed_to_functions(name: str, is_complex: bool, is_exported: bool) -> bool:
    """A keyword of C++ is open to a function that is only printed, which C programs may call."""
    if _RESERVED.fullmatch(name) or _LIBRARY.fullmatch(name):
        return True
    return (is_exported and is_in_cpp(name)) or (is_complex and is_in_complex_h(name))
