faceplex_add_tests()
