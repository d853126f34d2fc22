// A mesh. Add each cell, then what your code assembled and solved, then call write().
class MeshSnapshot {
 public:
  // It keeps the blocks of the spaces that have unknowns(), and no local operator.
  void add_cell(const Snapshot& cell) {
    if (cell.unknowns_.empty()) throw std::logic_error("ddrcheck: give the cell its unknowns() first");
    if (!cells_.empty() && (cell.complex_ != complex_ || cell.degree_ != degree_))
      throw std::invalid_argument("ddrcheck: all cells must have one complex and one degree");
    std::tie(implementation_, complex_, degree_) = std::tie(cell.implementation_, cell.complex_, cell.degree_);
    detail::Members members = cell.geometry_, spaces;
    for (const auto& numbers : cell.unknowns_)
      spaces[numbers.first] = detail::joined(cell.blocks_.at(numbers.first));
    members["spaces"] = detail::object(spaces);
    members["unknowns"] = detail::object(cell.unknowns_);
    cells_.push_back(detail::object(members));
  }

  // An Eigen matrix, sparse or dense; or a range of Eigen's triplets or of tuples (row, column,
  // value), in which repeats add up.
  template <class M>
  void add_operator(const std::string& name, const M& given, const Weights& weights = {}) {
    std::vector<std::string> entries;
    const auto add = [&](auto row, auto column, double entry) {
      entries.push_back("[" + std::to_string(row) + "," + std::to_string(column) + "," + detail::value(entry) + "]");
    };
    const auto& m = detail::evaluated(given);
    using Plain = std::decay_t<decltype(m)>;
    if constexpr (detail::has<Plain, detail::Sparse>::value) {
      for (decltype(m.outerSize()) outer = 0; outer < m.outerSize(); ++outer)
        for (typename Plain::InnerIterator it(m, outer); it; ++it) add(it.row(), it.col(), it.value());
    } else if constexpr (detail::has<Plain, detail::Cols>::value) {
      for (decltype(m.rows()) i = 0; i < m.rows(); ++i)
        for (decltype(m.cols()) j = 0; j < m.cols(); ++j)
          if (m(i, j) != 0) add(i, j, m(i, j));
    } else {
      for (const auto& t : m)
        if constexpr (detail::has<std::decay_t<decltype(t)>, detail::Row>::value) add(t.row(), t.col(), t.value());
        else add(std::get<0>(t), std::get<1>(t), std::get<2>(t));
    }
    operators_[name] = detail::object(weights.with("entries", detail::joined(entries)).keys);
  }

  // A Matrix Market file that you write beside the snapshot.
  void add_operator_file(const std::string& name, const std::string& file, const Weights& weights = {}) {
    operators_[name] = detail::object(weights.with("file", detail::string_of(file)).keys);
  }

  // Your discrete solution of the clamped plate whose exact deflection has this formula.
  template <class Moments, class Deflections>
  void add_solution(const std::string& exact, const Weights& weights, const Moments& moments,
                    const Deflections& deflections) {
    require_cells();
    solution_ = detail::object(weights.with("exact", detail::string_of(exact))
                                   .with(detail::find(complex_, "").second, detail::value(detail::evaluated(moments)))
                                   .with("P", detail::value(detail::evaluated(deflections))).keys);
  }

  std::string json() const {
    require_cells();
    detail::Members members;
    members["format"] = "\"ddrcheck-mesh-snapshot\"";
    members["version"] = "1";
    members["implementation"] = detail::string_of(implementation_);
    members["complex"] = detail::string_of(complex_);
    members["degree"] = std::to_string(degree_);
    members["cells"] = detail::joined(cells_);
    members["operators"] = detail::object(operators_);
    if (!solution_.empty()) members["solution"] = solution_;
    return detail::object(members) + "\n";
  }

  void write(const std::string& path) const { detail::write(path, json()); }

 private:
  std::string implementation_, complex_, solution_;
  int degree_ = 0;
  std::vector<std::string> cells_;
  detail::Members operators_;

  void require_cells() const {
    if (cells_.empty()) throw std::logic_error("ddrcheck: add the cells first");
  }
};
