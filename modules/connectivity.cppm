export module faceplex:connectivity;
