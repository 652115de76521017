#include <wform/simulation/program.h>

int main(int argc, char **argv)
{
  return wform::run_program(argc, argv);
}
