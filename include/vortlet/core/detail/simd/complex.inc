// Complex arithmetic, lane by lane.

template <Lanes V>
VORTLET_INLINE Complex<V> operator+(Complex<V> a, Complex<V> b) {
  return {a.re + b.re, a.im + b.im};
}

template <Lanes V>
VORTLET_INLINE Complex<V> operator-(Complex<V> a, Complex<V> b) {
  return {a.re - b.re, a.im - b.im};
}

template <Lanes V>
VORTLET_INLINE Complex<V> operator*(Complex<V> a, V b) {
  return {a.re * b, a.im * b};
}

template <Lanes V>
VORTLET_INLINE Complex<V> operator*(Complex<V> a, Complex<V> b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/// a·b + c
template <Lanes V>
VORTLET_INLINE Complex<V> multiply_add(Complex<V> a, Complex<V> b, Complex<V> c) {
  return {a.re * b.re + (c.re - a.im * b.im), a.re * b.im + (c.im + a.im * b.re)};
}

template <Lanes V>
VORTLET_INLINE Complex<V> splat(Complex<double> z) {
  return {splat<V>(z.re), splat<V>(z.im)};
}
