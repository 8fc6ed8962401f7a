/// The arguments of the faceplex command.
#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <exception>
#include <new>
#include <string>
#include <vector>

#include <CLI/CLI.hpp>

import faceplex.commands;

namespace {

namespace cli = faceplex::cli;

struct Arguments {
  cli::Input input;
  cli::InfoOptions info;
  cli::CheckOptions check;
  cli::ConvertOptions convert;
  std::vector<double> point;
  std::string picture;
};

CLI::App* add_command(CLI::App& app, const char* name, const char* purpose, cli::Input& input,
                      const char* about_file = "A mesh file, or the folder of an OpenFOAM case") {
  CLI::App* command = app.add_subcommand(name, purpose);
  command->add_option("FILE", input.file, about_file)->required();
  command
      ->add_option("--groups-from", input.group_arrays,
                   "Make groups of a VTK or XDMF cell array's values")
      ->type_name("ARRAY")
      ->allow_extra_args(false);
  command
      ->add_option("--max-expansion", input.max_expansion,
                   "The most numbers that a byte of the file may expand to")
      ->check(CLI::Range(1, 1'000'000'000).description(""));
  command->add_option("--step", input.step, "The time step to read, from 0; -1 is the last");
  return command;
}

/// Refuses a wrong name before the work is done, and keeps a picture from replacing a mesh.
CLI::Validator ends_in(const std::vector<std::string>& extensions) {
  const auto check = [extensions](const std::string& name) {
    std::string expected;
    for (const std::string& extension : extensions) {
      if (CLI::ignore_case(name).ends_with(extension)) return std::string();
      expected += (expected.empty() ? "" : " or ") + extension;
    }
    return name + " must end in " + expected;
  };
  return {check, ""};
}

void describe_convert(CLI::App& app, Arguments& arguments) {
  cli::ConvertOptions& options = arguments.convert;
  CLI::App* convert =
      add_command(app, "convert", "Write a mesh and its arrays in another format", arguments.input);
  convert->add_option("OUT", options.output, "The .msh, .vtu, .vtkhdf or .exo file to write")
      ->required()
      ->check(ends_in(cli::mesh_extensions()));
  convert
      ->add_option_function<std::string>(
          "--merge-nodes",
          [&options](const std::string& distance) {
            options.merge_nodes = true;
            if (distance.empty()) return;
            if (!CLI::NonNegativeNumber(distance).empty())
              throw CLI::ValidationError("--merge-nodes", distance + " is no distance");
            options.merge_distance = std::stod(distance);
          },
          "Merge the nodes that check finds to coincide, or those within a distance")
      ->type_name("[DISTANCE]")
      ->expected(0, 1);
  convert->add_flag("--drop-unused-nodes", options.drop_unused_nodes,
                    "Drop the nodes of no element");
  convert->add_flag("--orient", options.orient, "Wind all cells alike, and positively");
  convert->add_flag("--boundary", options.boundary, "Keep only the boundary");
  convert->add_option("--refine", options.refine, "Halve every edge, this many times")
      ->check(CLI::Range(0, 30));
  convert->add_option("--order", options.order, "Change to Lagrange elements of this order")
      ->check(CLI::Range(1, cli::highest_order()));
  CLI::Option* complexify =
      convert->add_flag("--complexify", options.complexify, "Add every vertex, edge and face");
  convert
      ->add_flag("--cells-only", options.cells_only, "Leave out the lower faces and their groups")
      ->excludes(complexify);
  convert->add_flag("--no-arrays", options.no_arrays, "Leave out the arrays");
  convert->add_flag("--binary", options.binary, "Write binary MSH, or compressed VTU or VTKHDF");
  convert->add_flag("--wedges-for-vtk-9.7", options.for_vtk_9_7,
                    "Wind wedges as VTK 9.7 and later do");
}

void describe(CLI::App& app, Arguments& arguments) {
  app.set_version_flag("--version", "faceplex " VERSION);
  app.footer("Exit status: 0 fine, 1 a bad file or mesh, 2 wrong usage.");
  app.require_subcommand(0, 1);

  add_command(app, "info", "Count a mesh's nodes, faces and groups, and list its arrays",
              arguments.input)
      ->add_flag("--json", arguments.info.json, "Print one JSON object");
  CLI::App* check = add_command(app, "check", "Say what is wrong with a mesh", arguments.input);
  check->add_flag("--all", arguments.check.all, "List every fault, not ten of each kind");
  check->add_option("--allow", arguments.check.allowed, "Accept the faults of one kind")
      ->type_name("KIND")
      ->allow_extra_args(false)
      ->check(CLI::IsMember(cli::fault_words()))
      ->transform([](std::string word) {
        std::ranges::replace_if(word, [](char c) { return c == ' ' || c == '_'; }, '-');
        return word;
      });

  describe_convert(app, arguments);
  add_command(app, "probe", "Name the cell that holds a point, or the nearest", arguments.input)
      ->add_option("POINT", arguments.point, "X Y Z; coordinates that are left out are 0")
      ->required()
      ->expected(1, 3);

  add_command(app, "draw", "Draw a small mesh or a reference cell, with its faces numbered",
              arguments.input, "A mesh file, or a cell such as wedge or hexahedron:20")
      ->add_option("OUT", arguments.picture, "The .svg file to write")
      ->required()
      ->check(ends_in({".svg"}));
}

int run(const CLI::App& app, const Arguments& arguments) {
  if (app.got_subcommand("info")) return cli::info(arguments.input, arguments.info);
  if (app.got_subcommand("check")) return cli::check(arguments.input, arguments.check);
  if (app.got_subcommand("convert")) return cli::convert(arguments.input, arguments.convert);
  if (app.got_subcommand("probe")) return cli::probe(arguments.input, arguments.point);
  if (app.got_subcommand("draw")) return cli::draw(arguments.input, arguments.picture);
  std::fputs(app.help().c_str(), stderr);
  return 2;
}

} // namespace

int main(int argc, char** argv) {
  // A limit on the size of files is then an error like a full disk, and leaves nothing behind.
  std::signal(SIGXFSZ, SIG_IGN);
  CLI::App app("Inspects, checks, converts and draws finite element meshes.", "faceplex");
  Arguments arguments;
  try {
    describe(app, arguments);
    app.parse(argc, argv);
    const int status = run(app, arguments);
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return status;
    std::fprintf(stderr, "faceplex: the output cannot be written: %s\n", std::strerror(errno));
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const std::bad_alloc&) {
    std::fprintf(stderr, "faceplex: %s: out of memory\n", arguments.input.file.c_str());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "faceplex: %s\n", error.what());
  }
  return 1;
}
