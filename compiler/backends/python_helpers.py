"""The functions that a generated Python module may need, as source text."""

#: Each goes into the module if its name is used.
HELPERS = {
    "_floats": '''def _floats(*values):
    """The values as floating-point arrays of one shape; all complex, if one is."""
    values = [np.asarray(value) * 1.0 for value in values]
    if any(map(np.iscomplexobj, values)):
        values = [value + 0j for value in values]
    return np.broadcast_arrays(*values)''',
    "_array": '''def _array(shape, items):
    """The items in this shape, followed by the axes of the arguments."""
    items = np.array(np.broadcast_arrays(*items))
    return items.reshape(shape + items.shape[1:])''',
    "_real": '''def _real(z):
    """z as a real number, with no -0.0; NaN if it is not real."""
    return np.where(np.imag(z) == 0, np.real(z) + 0.0, np.nan)''',
    "_sided": '''def _sided(z, slope=None):
    """z, with the signs of its zeros set so that NumPy takes our side of a branch cut."""
    if not np.iscomplexobj(z):
        return z
    if slope is None:
        return z + 0.0
    z, slope = np.array(z), slope(np.asarray(z))
    z.imag = np.where(z.imag == 0, np.copysign(0.0, slope.real), z.imag)
    z.real = np.where(z.real == 0, np.copysign(0.0, slope.imag), z.real)
    return z''',
    "_gamma": '''def _gamma(z):
    """The gamma function: NaN at a pole, and infinite where it overflows."""

    def real(x):
        try:
            return math.gamma(x)
        except (OverflowError, ValueError) as error:
            return math.copysign(math.inf, x) if isinstance(error, OverflowError) else math.nan

    with np.errstate(all="ignore"):
        on_axis = np.vectorize(real, otypes=[float])(np.real(z))
        if not np.iscomplexobj(z):
            return on_axis[()]
        # Stirling's series for the logarithm, twelve steps to the right of z or of 1 - z.
        is_left = np.real(z) < 0.5
        w = np.where(is_left, 1 - z, z) + 12
        terms = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156]
        log = (w - 0.5) * np.log(w) - w + math.log(2 * math.pi) / 2
        log += sum(c / w ** (2 * k + 1) for k, c in enumerate(terms))
        log -= sum(np.log(w - k) for k in range(1, 13))
        # pi/sin(pi*z), in a form that neither overflows nor loses digits near a pole.
        whole = np.round(np.real(z))
        turn = np.pi * 1j * np.copysign(1, np.imag(z))
        cosecant = 2 * turn * (-1) ** (whole % 2) / np.expm1(2 * turn * (z - whole))
        value = np.where(is_left, cosecant * np.exp(turn * (z - whole) - log), np.exp(log))
        return np.where(np.imag(z) == 0, on_axis, value)[()]''',
}
