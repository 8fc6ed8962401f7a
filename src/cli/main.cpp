/// The arguments of the faceplex command.
#include <cstdio>
#include <exception>
#include <string>

#include <CLI/CLI.hpp>

import faceplex.commands;

namespace cli = faceplex::cli;

int main(int argc, char** argv) {
  CLI::App app("Inspects finite element meshes.", "faceplex");
  app.set_version_flag("--version", "faceplex " VERSION);
  app.require_subcommand(1);
  int status = 0;

  cli::InfoArguments info;
  CLI::App* command = app.add_subcommand("info", "Count a mesh's nodes, faces and groups");
  command->add_option("FILE", info.file, "The mesh")->required();
  command->add_flag("--json", info.json, "Print one JSON object");
  command->callback([&] { status = cli::info(info); });

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "faceplex: %s\n", error.what());
    return 1;
  }
  return status;
}
