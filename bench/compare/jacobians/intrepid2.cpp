#include "intrepid2.hpp"

#include <algorithm>

#include <Intrepid2_CellTools.hpp>

Intrepid2Batch intrepid2_batch(std::size_t num_nodes, const std::vector<double>& coordinates,
                               const std::vector<double>& points) {
  static const Kokkos::ScopeGuard kokkos{Kokkos::InitArguments()};
  using Device = Kokkos::Serial::device_type;
  using View = Kokkos::DynRankView<double, Device>;
  using Tools = Intrepid2::CellTools<Device>;

  const std::size_t num_cells = coordinates.size() / 3 / num_nodes;
  const std::size_t num_points = points.size() / 3;
  const View cells("cells", num_cells, num_nodes, 3);
  const View xi("points", num_points, 3);
  std::copy(coordinates.begin(), coordinates.end(), cells.data());
  std::copy(points.begin(), points.end(), xi.data());

  const View gradients("gradients", num_nodes, num_points, 3);
  if (num_nodes == 10) {
    Intrepid2::Basis_HGRAD_TET_C2_FEM<Device>().getValues(gradients, xi, Intrepid2::OPERATOR_GRAD);
  } else {
    Intrepid2::Basis_HGRAD_HEX_C2_FEM<Device>().getValues(gradients, xi, Intrepid2::OPERATOR_GRAD);
  }

  const View jacobians("jacobians", num_cells, num_points, 3, 3);
  const View determinants("determinants", num_cells, num_points);
  return {
      [=] {
        Tools::setJacobian(jacobians, cells, gradients);
        Tools::setJacobianDet(determinants, jacobians);
      },
      [=](int cell, int point, int row, int column) { return jacobians(cell, point, row, column); },
      [=](int cell, int point) { return determinants(cell, point); }};
}
