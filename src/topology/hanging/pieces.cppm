/// The parts of a large face that small ones can be.
///
/// The corners of a small face lie at *places* of its host: 0 to 3 are the host's corners, 4 to 7
/// the middles of its edges, and 8 the centre of a quadrilateral.
///
///                    2              3---6---2
///                    | `            |       |
///     0---4---1      6   5          7   8   5
///                    |     `        |       |
///                    0---4---1      0---4---1
///
/// A *piece* has its host's shape: it is a half of a segment, any triangle of three places, or a
/// half or quarter of a quadrilateral. The first two or four pieces are those that `refine` makes.
export module faceplex.topology.pieces;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex::detail {

using Place = std::uint8_t;
inline constexpr Place first_middle = 4;
inline constexpr Place centre_place = 8;
inline constexpr std::size_t num_places = 9;

/// Those of the corners of a face; the rest are 0.
using Places = std::array<Place, 4>;

/// No shape has more.
inline constexpr int most_pieces = 16;

/// Where the places lie in the reference cell of a segment, triangle or quadrilateral.
std::array<Point, 4> positions_of(const SpaceData& host, const Places& places);

/// The permutation id that glues a small face, with its corners at `places` of its host, to a local
/// face which the row `to_host` glues to that host. It is -1 if the small face is no piece.
///
///     piece_step * (piece + 1) + the row that glues the small face to that piece of the local face
LocalId piece_permutation_id(const SpaceData& host, const Places& places, LocalId to_host);

/// The piece that a permutation id names, or -1 for a whole face.
constexpr int piece_of(int permutation_id) noexcept { return (permutation_id / piece_step) - 1; }

/// Takes `u` from the reference cell into one of its pieces.
Point to_piece(const SpaceData& host, int piece, const Point& u);

/// The piece's share of the reference cell: 1/4 or 1/2.
double share_of(const SpaceData& host, int piece);

} // namespace faceplex::detail
}
