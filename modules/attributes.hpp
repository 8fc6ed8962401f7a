/// Attributes that only some compilers know. A module cannot pass a macro on, so this is a header.
#ifndef FACEPLEX_NO_DANGLING

// GCC's guess at dangling references takes a row from a temporary for one.
#if __has_cpp_attribute(gnu::no_dangling)
#define FACEPLEX_NO_DANGLING [[gnu::no_dangling]]
#else
#define FACEPLEX_NO_DANGLING
#endif

#if __has_cpp_attribute(clang::lifetimebound)
#define FACEPLEX_LIFETIMEBOUND [[clang::lifetimebound]]
#else
#define FACEPLEX_LIFETIMEBOUND
#endif

#endif
