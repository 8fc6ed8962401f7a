/// The subcommands. Each prints its result, and returns the exit status or throws.
module;
#include <string>

export module faceplex.commands;

export namespace faceplex::cli {

struct InfoArguments {
  std::string file;
  bool json = false;
};

int info(const InfoArguments& arguments);

} // namespace faceplex::cli
