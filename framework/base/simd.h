#pragma once

namespace galerkit {

#if defined(__AVX512F__)
constexpr int simd_bytes = 64;
#elif defined(__AVX2__)
constexpr int simd_bytes = 32;
#else
constexpr int simd_bytes = 16;
#endif

// The compiler's vector types: deal.II's own are scalar where the library was built without them.
template <typename T>
struct SimdOf;
template <>
struct SimdOf<double> {
  using Type = double __attribute__((vector_size(simd_bytes)));
};
template <>
struct SimdOf<float> {
  using Type = float __attribute__((vector_size(simd_bytes)));
};

/// One number for each of several cells or faces.
template <typename T>
using Simd = typename SimdOf<T>::Type;
template <typename T>
constexpr int lanes_of = simd_bytes / sizeof(T);

using Lanes = Simd<double>;
constexpr int lanes = lanes_of<double>;

template <typename T>
Simd<T> broadcast(T value) {
  return value - Simd<T>{};
}

} // namespace galerkit
