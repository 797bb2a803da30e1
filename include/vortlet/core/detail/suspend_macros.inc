// Microsoft's windows.h defines these as macros, and they are public names of ours. A header that
// users include starts with this file and ends with restore_macros.inc.

#pragma push_macro("min")
#pragma push_macro("max")
#pragma push_macro("small")
#undef min
#undef max
#undef small
