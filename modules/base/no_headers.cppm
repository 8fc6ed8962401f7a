/// What compilers look for in an importer when they instantiate faceplex's templates there. With
/// these, an importer needs no header that it does not use itself.
module;
#include <version>

export module faceplex.base:no_headers;

import faceplex.std;

// NOLINTBEGIN(misc-unused-using-decls)
#ifndef FACEPLEX_AS_HEADER
#ifndef __clang__
export using ::operator new;
export namespace std {
using std::type_info;
} // namespace std
#elif defined(_GLIBCXX_RELEASE) && _GLIBCXX_RELEASE < 16
export namespace __gnu_cxx {
using __gnu_cxx::operator==;
} // namespace __gnu_cxx
#endif
#endif
// NOLINTEND(misc-unused-using-decls)
