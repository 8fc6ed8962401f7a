// Intrepid2 behind plain types, as its headers need other flags than the importers of faceplex.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

struct Intrepid2Batch {
  /// Calls setJacobian, with gradients tabulated beforehand, and setJacobianDet.
  std::function<void()> run;
  std::function<double(int cell, int point, int row, int column)> jacobian;
  std::function<double(int cell, int point)> determinant;
};

/// Takes x, y and z of each node of each cell, and of each point. Cells have 10 or 27 nodes.
Intrepid2Batch intrepid2_batch(std::size_t num_nodes, const std::vector<double>& coordinates,
                               const std::vector<double>& points);
