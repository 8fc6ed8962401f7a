export module faceplex:geometry;
