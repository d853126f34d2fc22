// Writes what `python_writer` in test_kits.py writes.
#include <ddrcheck.hpp>

#include <Eigen/Sparse>
#include <iostream>
#include <numeric>

int main() {
  const ddrcheck::Problem problem("request.json");
  const std::vector<Eigen::Vector2d> vertices{{0, 0}, {1, 0}, {0, 1}};
  const std::vector<std::array<int, 2>> edges{{0, 1}, {2, 1}, {2, 0}};
  ddrcheck::Snapshot cell("a \"kit\"", 3, vertices, edges, Eigen::Vector2d(0.25, 0.25));
  const auto scalar = [](size_t i, double x, double y) { return i + x + 2 * y; };
  const auto tensor = [](size_t i, double x, double y) { return Eigen::Matrix2d{{double(i), x}, {x, y}}; };
  const auto on_edge = [](size_t i, double s) { return i + s; };
  cell.cell_block("cell_hessian", 0, tensor);
  cell.cell_block("cell_complement", 6, tensor);
  cell.cell_block("cell_scalar", 3, scalar);
  for (size_t i = 0; i < 3; ++i) {
    cell.edge_block("edge_normal_normal", i, 1, on_edge);
    cell.edge_block("edge_shear", i, 2, on_edge);
    const Eigen::Matrix2d first{{1, 0}, {0, 0}}, second{{0, 1}, {1, 0}}, third{{0, 0}, {0, 1}};
    if (i) cell.vertex_block("vertex_tensor", i, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
    else cell.vertex_block("vertex_tensor", i, std::vector{first, second, third});
  }
  Eigen::SparseMatrix<double> m(24, 24);
  m.insert(0, 23) = 1.0 / 3, m.insert(2, 1) = -2;
  const Eigen::MatrixXd dense = m;
  cell.cell_operator("div_div", 3, scalar, m.topRows(3));
  cell.edge_potential(1, 3, on_edge, dense.topRows(3));
  cell.interpolator("tensor_interpolator", 1, 2, [](size_t i, double x, double y) { return Eigen::Vector3d(i, x, y); }, dense.leftCols(2));
  cell.write("plain.json");
  cell.discrete_operator("l2_product", m, ddrcheck::Weights().any_stabilisation());
  cell.discrete_operator("compliance_product", m, problem.weights().stabilisation(0.1));
  cell.write("weighted.json");
  cell.discrete_operator("l2_product", m, ddrcheck::Weights().triangle("upper"));
  cell.write("triangle.json");

  Eigen::VectorXi numbers = Eigen::VectorXi::LinSpaced(24, 23, 0);
  cell.unknowns("Sigma", numbers);
  cell.unknowns("P", std::vector<size_t>{0, 1, 2});
  ddrcheck::MeshSnapshot mesh;
  mesh.add_cell(cell);
  mesh.add_operator("div_div", dense.topRows(3));
  mesh.add_operator("l2_product", Eigen::SparseMatrix<double, Eigen::RowMajor>(m));
  mesh.add_operator("compliance_product", m, problem.weights());
  const std::vector<double> values{problem.u(0.5, 2), problem.u(0.5, 2, 1, 2), problem.load(0.5, 2)};
  mesh.add_solution(problem.exact, problem.weights().stabilisation(1), dense.col(23), values);
  mesh.write("mesh.json");
  mesh.add_operator("div_div", std::vector<Eigen::Triplet<double>>{{2, 1, -2}, {0, 23, 1.0 / 3}});
  mesh.add_operator_file("l2_product", "product.mtx");
  mesh.write("file.json");
  std::vector<size_t> rows(24, -1);
  std::iota(rows.begin(), rows.begin() + 18, 0);
  const std::vector<int> last{18, 19, 20};
  const auto declared = problem.weights().sigma_sign(-1).row_signs(1, -1).triangle("lower");
  mesh.add_system(problem.exact, declared, dense.topLeftCorner(21, 21), dense.col(1).head(21), rows, last);
  mesh.write("system.json");

  const auto refused = [&](auto slip) {
    try {
      ddrcheck::MeshSnapshot copy = mesh;
      slip(copy), copy.json();
    } catch (const std::invalid_argument& error) {
      std::cout << error.what() << "\n";
    }
  };
  using Eigen::MatrixXd;
  refused([&](auto&) { cell.discrete_operator("l2_product", MatrixXd(25, 25)); });
  refused([&](auto&) { cell.cell_operator("div_div", 3, scalar, MatrixXd(3, 23)); });
  refused([&](auto&) { cell.unknowns("Sigma", std::vector<int>(25)); });
  refused([&](auto& copy) { copy.add_operator("l2_product", dense.topRows(3)); });
  refused([&](auto& copy) { copy.add_solution("x", declared, MatrixXd(12, 2), values); });
  refused([&](auto& copy) { copy.add_system("x", declared, dense.topLeftCorner(21, 21), dense.col(1), rows, last); });
  refused([&](auto&) { cell.cell_block("cell_hessian", 1, [](auto...) { return MatrixXd{{0, 1}, {0, 0}}; }); });
  refused([&](auto&) { cell.cell_block("cell_hessian", 1, [](auto...) { return MatrixXd(3, 3); }); });
}
