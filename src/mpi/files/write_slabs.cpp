/// Rank 0 lays the file out with HDF5, and every rank writes its bytes where rank 0 says. So the
/// serial library is enough.
#include <cassert>

#include <cerrno>

#include <fcntl.h>
#include <mpi.h>
#include <unistd.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mpi;
import faceplex.io.format;
import faceplex.io.hdf5_file;
import faceplex.io.number_array;
import faceplex.io.vtk_output;
import faceplex.io.vtkhdf_output;
import faceplex.mpi.communicator;
import faceplex.mpi.directory;
import faceplex.mpi.distribution;
import faceplex.mpi.file_parts;
import faceplex.mpi.slicing;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

class SlabWriter final : public io::Hdf5Writer {
public:
  SlabWriter(const std::filesystem::path& path, const Communicator& comm)
      : name_(path), comm_(comm) {
    Words partial;
    on_first([&] {
      layout_ = io::lay_out_hdf5(file_.emplace(path));
      put(partial, std::filesystem::absolute(file_->partial_path()).string());
    });
    const Mail all = comm.gather(partial);
    comm.together([&] {
      descriptor_.value = open(Reader(all[0]).text().c_str(), O_WRONLY | O_CLOEXEC);
      if (descriptor_.value < 0)
        name_.fail("all ranks must see one file system: ", std::generic_category().message(errno));
    });
  }

  void add_group(const std::string& path) override {
    on_first([&] { layout_->add_group(path); });
  }

  void add_attribute(const std::string& path, const char* name,
                     const io::NumberArray& values) override {
    on_first([&] { layout_->add_attribute(path, name, values); });
  }

  void add_text_attribute(const std::string& path, const char* name,
                          const std::string& text) override {
    on_first([&] { layout_->add_text_attribute(path, name, text); });
  }

  void add_dataset(const std::string& path, const io::NumberArray& values,
                   std::size_t width) override {
    const auto total = static_cast<std::size_t>(comm_.sum(static_cast<Word>(values.size)));
    const Word before = comm_.sum_before(static_cast<Word>(values.size));
    Word start = 0;
    on_first([&] { start = layout_->reserve_dataset(path, values.kind, total, width); });
    start = comm_.max(start);
    comm_.together([&] {
      values.as_row([&](auto row) {
        constexpr auto size = static_cast<Word>(sizeof(row[0]));
        write_at(start + (size * before),
                 {static_cast<const char*>(values.data), row.size() * sizeof(row[0])});
      });
    });
  }

  void finish() override {
    comm_.together([&] {
      if ((fsync(descriptor_.value) != 0 && errno != EINVAL) ||
          close(std::exchange(descriptor_.value, -1)) != 0)
        name_.fail(std::generic_category().message(errno));
    });
    on_first([&] {
      layout_->finish();
      file_->commit();
    });
  }

private:
  struct Descriptor {
    Descriptor() = default;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() {
      if (value >= 0) close(value);
    }

    int value = -1;
  };

  void on_first(const std::function<void()>& work) const {
    comm_.together([&] {
      if (comm_.rank() == 0) work();
    });
  }

  void write_at(Word offset, std::string_view bytes) const {
    assert(offset >= 0 && descriptor_.value >= 0);
    while (!bytes.empty()) {
      const ssize_t written = pwrite(descriptor_.value, bytes.data(), bytes.size(), offset);
      if (written < 0 && errno != EINTR) name_.fail(std::generic_category().message(errno));
      if (written <= 0) continue;
      bytes.remove_prefix(static_cast<std::size_t>(written));
      offset += written;
    }
  }

  io::OutputName name_;
  const Communicator& comm_;
  std::optional<io::OutputFile> file_;
  std::unique_ptr<io::Hdf5Layout> layout_;
  Descriptor descriptor_;
};

/// The owned pairs of each link, by the global ids of their nodes.
std::vector<Words> links_by_place(const DistributedMesh& mesh) {
  const NumberingData& nodes = *data_of(distribution_of(mesh)->numberings.at(-1));
  std::vector<Words> links;
  for (const auto& [copies, originals] : owned_links(mesh)) {
    Words pairs;
    for (std::size_t i = 0; i < copies.size(); ++i)
      pairs.insert(pairs.end(), {copies[i], originals[i]});
    links.push_back(fetch(keys_of(node_file_numbers(mesh)), nodes.global_ids, 1, keys_of(pairs), -1,
                          *nodes.comm));
  }
  return links;
}

} // namespace

void write_slabs(const std::filesystem::path& path, const DistributedMesh& mesh,
                 const OwnedPart& part) {
  const Communicator& comm = *distribution_of(mesh)->comm;
  const io::OutputName name(path);
  std::unique_ptr<io::VtkOutput> grid;
  comm.together([&] {
    grid = std::make_unique<io::VtkOutput>(
        name, part.mesh, io::checked_dimensions(name, part.mesh, part.options), part.options);
  });
  const io::GridShare share{
      [&](std::size_t count) { return comm.sum_before(static_cast<Word>(count)); },
      [&](std::size_t count) { return comm.sum(static_cast<Word>(count)); },
      comm.rank() == 0,
      part.dims.back(),
      List<Word>(global_ids(node_numbering(mesh))),
      List<Id>(owned_ids(node_numbering(mesh))),
      links_by_place(mesh)};
  SlabWriter out(path, comm);
  write_grid(out, name, part.mesh, *grid, share);
  out.add_text_attribute(io::vtkhdf::own, io::vtkhdf::input_ids_attribute, "1");
  out.finish();
}

} // namespace faceplex::mpi
