import faceplex.std;
import faceplex.geometry;
import faceplex.geometry.rescaled;

namespace faceplex::detail {

void Rescaled::rescale() {
  double size = 0;
  for (int node = 1; node < num_nodes(face_); ++node) size = std::max(size, reach_of(face_, node));
  if (is_moderate(size) || !(size >= std::numeric_limits<double>::min()) || std::isinf(size))
    return;
  scale_ = std::ldexp(1.0, -std::ilogb(size));
  copy_ = std::make_unique<Copy>();
  for (const Point& x : node_coordinates(face_)) {
    copy_->nodes.push_back(static_cast<Id>(copy_->points.size()));
    copy_->points.push_back(scale_ * x);
  }
  const FaceSet& from = set_of(face_);
  FaceSet& set = copy_->set;
  set.nodes = Table::from_uniform(copy_->nodes.data(), 1, num_nodes(face_));
  set.spaces = from.spaces + from.reference_id(id(face_));
  set.points = copy_->points.data();
  set.dim = from.dim;
  set.ambient_dims = from.ambient_dims;
  face_ = Face(set, 0);
}

} // namespace faceplex::detail
