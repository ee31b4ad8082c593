# Defines dci::dci for the header in DCI_INCLUDE_DIR.
if(NOT TARGET dci::dci)
  add_library(dci::dci INTERFACE IMPORTED)
  set_target_properties(dci::dci PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${DCI_INCLUDE_DIR}")
  if(NOT MSVC)
    set_target_properties(dci::dci PROPERTIES INTERFACE_LINK_LIBRARIES m)
  endif()
endif()
