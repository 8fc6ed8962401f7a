/// Reading and writing mesh files.
export module faceplex.io;

export import :files;
export import :checkpoints;
export import :drawing;
export import :solution_files;
