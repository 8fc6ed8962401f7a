/// The elements of the four standard layouts, on the reference cells.
///
/// Every unknown is a value or a component at a point, and the basis is dual to the unknowns. Both
/// are in the order of a row of `face_dofs`, each in the frame of its local face.
export module faceplex.topology.finite_element;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex::detail {

enum class LayoutKind : std::uint8_t { lagrange, discontinuous, nedelec, raviart_thomas };

struct LayoutType {
  LayoutKind kind = LayoutKind::lagrange;
  int order = 1;

  [[nodiscard]] constexpr bool is_vector() const noexcept { return kind >= LayoutKind::nedelec; }
};

/// "nedelec_layout(2)".
std::string layout_name(LayoutType type);

/// An unknown is the product of a field's value at `point` with `direction`.
struct DofFunctional {
  Point point{};
  Point direction{1, 0, 0};
  /// The local face that it lies inside.
  int dim = 0;
  int local = 0;
};

/// The unknowns inside a face of a mesh of dimension `top`, for a vector element. Raviart and
/// Thomas's on a facet have no direction in it.
std::vector<DofFunctional> inner_functionals(LayoutType type, Shape shape, int top);

/// A function at a point. A scalar is the first coordinate of a `Point`.
struct BasisSample {
  Point value{};
  /// The gradient, Nedelec's curl, or Raviart and Thomas's divergence.
  Point derivative{};
};

class FiniteElement {
public:
  FiniteElement(LayoutType type, Shape shape);

  [[nodiscard]] inline std::size_t size() const noexcept { return functionals_.size(); }
  [[nodiscard]] inline Row<const DofFunctional> functionals() const noexcept {
    return {functionals_.data(), functionals_.size()};
  }

  /// The basis at `xi`. It lies in `room`, which grows if it must.
  Row<const BasisSample> evaluate(const Point& xi, std::vector<BasisSample>& room) const;

private:
  void find_coefficients();

  LayoutType type_;
  Shape shape_;
  std::vector<DofFunctional> functionals_;
  /// Scalar elements: the Lagrange space, unless the order is 0, and the node of each unknown.
  const SpaceData* space_ = nullptr;
  std::vector<Id> nodes_;
  /// Vector elements: each function as a sum of those of `span_fields`.
  std::vector<std::vector<DofTerm>> coefficients_;
};

/// It lives as long as the program. Throws `ArgumentError` for a shape that has none.
const FiniteElement& finite_element(LayoutType type, Shape shape);

/// Writes a basis of a vector element's space at `xi`, and returns its end.
BasisSample* span_fields(LayoutType type, Shape shape, const Point& xi, BasisSample* out);

/// Turns the `size` rows (A | B), with a regular square A, into (I | inverse(A) B).
void solve_in_place(Row<double> rows, std::size_t size);

} // namespace faceplex::detail
}
