# Sets `problem` to a message if the Eigen that was found is too old, and empties it otherwise.
# find_package cannot ask this itself: Eigen 5 refuses a request for 3.4, and Eigen 3.4.0 refuses a
# range that reaches 5. An Eigen that states no version is left to the check in the headers.
function(vortlet_check_eigen problem)
  set(${problem} "" PARENT_SCOPE)
  if(Eigen3_VERSION AND Eigen3_VERSION VERSION_LESS 3.4)
    string(CONCAT text "vortlet needs Eigen 3.4 or later, but ${Eigen3_DIR} has ${Eigen3_VERSION}. "
                       "Set Eigen3_DIR to another.")
    set(${problem} "${text}" PARENT_SCOPE)
  endif()
endfunction()
