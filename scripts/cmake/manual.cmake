# cmake -DPROGRAM=build/voxpack -P manual.cmake
# Writes voxpack.1 and commands.md into the current folder, from the program's --help.
cmake_minimum_required(VERSION 3.20)

function(ask_program answer)
  execute_process(COMMAND ${PROGRAM} ${ARGN} OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  set(${answer} "${text}" PARENT_SCOPE)
endfunction()

# In the help a term is indented by 2, an example by 4, and a term's text by 26.
function(append_roff text)
  string(REPEAT " " 26 text_indent)
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "\n${text_indent}" "  " text "${text}")
  string(REGEX REPLACE "\n([.'])" "\n\\\\&\\1" text "${text}")
  string(REGEX REPLACE "^Usage: ([^\n]*)" ".B \\1" text "${text}")
  string(REGEX REPLACE "\n    ([^\n]*)" "\n.RS\n.EX\n\\\\&\\1\n.EE\n.RE" text "${text}")
  string(REPLACE ".EE\n.RE\n.RS\n.EX\n" "" text "${text}")
  string(REGEX REPLACE "\n  ([^ \n]+( [^ \n]+)*)  +" "\n.TP\n.B \\1\n" text "${text}")
  string(REGEX REPLACE "  +" " " text "${text}")
  string(REPLACE "\n\n" "\n.PP\n" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REPLACE "'" "\\(aq" text "${text}")
  set(roff "${roff}${text}" PARENT_SCOPE)
endfunction()

ask_program(version --version)
string(STRIP "${version}" version)
ask_program(help --help)
string(REGEX MATCH "\nCommands:\n([^\n]+\n)+" listing "${help}")
string(REGEX MATCHALL "\n  [a-z-]+" commands "${listing}")
list(TRANSFORM commands STRIP)
if(NOT commands)
  message(FATAL_ERROR "${PROGRAM} --help lists no commands")
endif()

set(roff ".TH VOXPACK 1 \"\" \"${version}\" \"User Commands\"\n.nh\n.ad l\n")
string(APPEND roff ".SH NAME\nvoxpack \\- a speech codec for unit-selection voices\n.SH SYNOPSIS\n")
append_roff("${help}")
string(REGEX REPLACE "(.SH SYNOPSIS\n[^\n]*\n).PP" "\\1.SH DESCRIPTION" roff "${roff}")
string(APPEND roff ".SH COMMANDS\n")
set(markdown "# Commands

This page is the program's own help, as `man voxpack` is. To change it, edit `corpus_tools/cli/` and run
`cmake --build build --target update_commands_doc`.

```text
${help}```
")
foreach(command IN LISTS commands)
  ask_program(help ${command} --help)
  string(APPEND roff ".SS ${command}\n")
  append_roff("${help}")
  string(APPEND markdown "\n## ${command}\n\n```text\n${help}```\n")
endforeach()
string(APPEND roff ".SH SEE ALSO\nThe manual in\n.IR share/doc/voxpack ,\nunder the prefix of the installation.\n")
file(WRITE voxpack.1 "${roff}")
file(WRITE commands.md "${markdown}")
