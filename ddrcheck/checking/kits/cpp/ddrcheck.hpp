// Writes ddrcheck's snapshots of a cell and of a mesh. C++17, standard library only. MIT licence.
//
// Anything with operator[] serves as a point, and anything with m(i, j) or m.coeff(i, j) as a
// matrix, so Eigen's types fit. A matrix that knows its shape must have the right one. Numbers count
// from 0. A function's value is a double, a symmetric 2 by 2 Eigen matrix, or a sequence: {v1, v2},
// {t11, t12, t22}, {g11, g12, g21, g22}.
#ifndef DDRCHECK_HPP
#define DDRCHECK_HPP

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <locale>
#include <map>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

namespace ddrcheck {

using Point = std::array<double, 2>;

#include "detail.hpp"

#include "cell.hpp"

#include "mesh.hpp"

#include "problem.hpp"

}  // namespace ddrcheck

#endif
