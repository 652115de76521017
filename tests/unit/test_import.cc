// The problem 'file' on tables: their spellings, their units, and what is refused.

#include "problem_setup.h"

#include <fstream>
#include <random>

namespace wform::test
{
namespace
{
struct TableCase
{
  std::string text;
  PluginText settings = {};

  /// Part of the message, if it is refused.
  std::string cause = {};
};

ProblemSetup import_text(const TableCase &table, const std::string &spacetime = "minkowski")
{
  // Tracers are read later, so the file stays until the next one, or the end.
  static const struct Scratch
  {
    std::filesystem::path file = std::filesystem::temp_directory_path() /
                                 ("wform-table-" + std::to_string(std::random_device()()));
    ~Scratch()
    {
      std::error_code ignored;
      std::filesystem::remove(file, ignored);
    }
  } scratch;
  std::ofstream(scratch.file, std::ios::binary) << table.text;
  PluginText problem{"file", "Name=" + scratch.file.string()};
  problem.insert(problem.end(), table.settings.begin(), table.settings.end());
  return {problem, {spacetime}, "ideal gas", 1};
}

std::string in_utf16(const std::string &ascii)
{
  std::string wide = "\xFF\xFE";
  for (const char c : ascii)
    wide += {c, '\0'};
  return wide;
}

// Each has rho = 1 + 9 x, v = 0.5 - x and p = 100 - 97.5 x.
TEST(Import, ReadsEachSpellingOfATable)
{
  const std::vector<TableCase> tables{
      {"x,rho,vx,p\n0,1,0.5,100\n1,10,-0.5,2.5"},
      {"\xEF\xBB\xBFsep=;\r\nModel 12;;;\r\n\r\nX;Density "
       "[g/cm3];Velocity;Pressure\r\n0;1;0,5;100\r\n"
       "1;10;-0,5;2,5\r\n;;;\r\n"},
      {in_utf16("x\trest mass density\tv\tp\tnote\n0\t1\t.5\t1e2\tall well\n1\t10\t-.5\t2.5\t\n")},
      {"\"\",\"x\",\"rho\n(mg)\",\"v\",\"p\"\n\"a, b\",\"0\",1,0.5,100\n\"\"\"\",1,10,-0.5,2.5\n"},
      {"! The position, density and pressure\n 2\n#  x (cm)  rho (g / cc)  v  p\n cm g - -\n"
       " 1.0D+00 1.0d1 -5.0D-01 2.5Q0 ! surface\n 0.0D+00\t\t1. +5.0E-01 1.0D+02\n"},
      {"# [1]=x [2]=rho [3]=vel1 [4]=press\n0, 1, 0.5, 100\n1, 10, \xE2\x88\x92"
       "0.5, 2.5\n# end\n"},
      {"x rho v p\n0 1.0-100 0.5 1.0+102\n1 0.1-098 -0.5 2.5+100\n",
       {"Density factor=1e100", "Pressure factor=1e-100"}},
      {"x;rho;v;p\n0;1.000;0,5;100 000\n1;10.000,0;-0,5;2.500\n",
       {"Density factor=1e-3", "Pressure factor=1e-3"}},
      {"x,rho,v,p\n0,1,0.5,\"100,000,000\"\n1,10,-0.5,\"2,500,000.0\"\n", {"Pressure factor=1e-6"}},
      {"1 2 3\nmodel age mass\n7 1e9 1.4\n\n1 2 3 4 5 6 7\nzone radius logRho velocity lnP X Y\n"
       "1 1 1 -0.5 0.9162907318741551 0.7 0.3\n2 0 0 0.5 4.605170185988092 0.7 0.3\n"},
      {"x/km p/rho rho v/c p/Pa\n0 7 1 0.5 100\n1 7 10 -0.5 2.5\n"},
      {"2\n0 7 100 1 0.5\n1 7 2.5 10 -0.5\n", {"Columns=x, -, p, rho, v"}},
      {"100,0.5,1,0\n2.5,-0.5,10,1\n", {"Columns=x: 4, density: 3, v: 2, p: 1"}},
      {"s,D,u,Pgas,p\n0,0,2,100,9\n100,1,-2,2.5,9\n",
       {"Columns=x: s, rho: 10^D, v: u, p: Pgas", "Length factor=0.01", "Velocity factor=0.25"}}};
  for (const TableCase &table : tables) {
    SCOPED_TRACE(table.text);
    const Fluid fluid = import_text(table).problem->fluid({0.25, 0, 0}, 0);
    EXPECT_NEAR(fluid.density, 3.25, 1e-13);
    EXPECT_NEAR(fluid.velocity[0], 0.25, 1e-15);
    EXPECT_NEAR(fluid.pressure, 75.625, 1e-12);
  }
}

// The units of a run are 1.476625 km, 4.925491 microseconds, 6.1758e17 g/cm^3 and 5.5506e37 Pa.
TEST(Import, ConvertsPhysicalUnits)
{
  for (const TableCase &table : std::vector<TableCase>{
           {"r rho v p omega\n0 6.1758e17 0 0 1000\n1.476625 0 2.99792458e9 5.5506e38 1000\n",
            {"Units=cgs", "Length factor=1e5"}},
           {"r rho v p omega\n0 6.1758e20 0 0 1000\n1476.625 0 2.99792458e7 5.5506e37 1000\n",
            {"Units=si"}}}) {
    const Fluid fluid = import_text(table, "minkowski spherical").problem->fluid({0.25, 1, 0}, 0);
    EXPECT_NEAR(fluid.density, 0.75, 1e-5);
    EXPECT_NEAR(fluid.pressure, 0.25, 1e-5);
    EXPECT_NEAR(fluid.velocity[0], 0.025, 1e-14);
    EXPECT_NEAR(fluid.velocity[2], 4.925491e-3, 1e-9);
  }
}

TEST(Import, TakesSpeedsInTheTetrad)
{
  const Fluid fluid = import_text({"r rho p vr vphi\n3 1 1 0.1 0.4\n9 1 1 0.1 0.4\n",
                                   {"Velocity components=tetrad"}},
                                  "schwarzschild")
                          .problem->fluid({8, pi / 2, 0}, 0);
  EXPECT_NEAR(fluid.velocity[0], 0.1 * std::sqrt(1 - 2. / 8), 1e-15);
  EXPECT_NEAR(fluid.velocity[2], 0.4 / 8, 1e-15);
}

TEST(Import, FeedsTracersFromFurtherColumns)
{
  const ProblemSetup setup =
      import_text({"x,rho,p,Y_e,he4\n1,1,1,0.5,0\n0,1,1,0.1,1\n", {"Columns=helium: he4"}});
  EXPECT_NEAR(setup.problem->tracer("ye", {0.25, 0, 0}, 0).value_or(9), 0.2, 1e-15);
  EXPECT_NEAR(setup.problem->tracer("helium", {0.25, 0, 0}, 0).value_or(9), 0.75, 1e-15);
  EXPECT_FALSE(setup.problem->tracer("dye", {0.25, 0, 0}, 0));
}

TEST(Import, NamesWhatIsWrong)
{
  const std::string plain = "x,rho,p\n0,1,1\n1,1,1\n";
  const std::vector<TableCase> tables{
      {"x,rho,v\n0,1,0\n1,1,0\n", {}, "no column for the pressure"},
      {"x,rho,p/rho\n0,1,1\n1,1,1\n", {}, "no column for the pressure"},
      {"t,rho,p\n0,1,1\n1,1,1\n", {}, "no column for the position"},
      {"0 1 1\n1 1 1\n", {}, "no header"},
      {"0 1 1\n1 1 1\n", {"Columns=x: 1, rho: 2, p: 4"}, "no column 4"},
      {"0 1 1\n1 1 1\n", {"Columns=x, rho, v, p"}, "has 3 columns, but Columns names 4"},
      {plain, {"Columns=rho: rh0"}, "no column 'rh0' for rho; the nearest is 'rho'"},
      {"x,rho,p,P\n0,1,1,2\n1,1,1,2\n", {}, "columns 3 and 4"},
      {"x,rho,p\n0,1,1\n0.2,1,1\n", {}, "does not cover the mesh"},
      {"r,rho,p\n0.3,1,1\n0.4,1,1\n1,1,1\n", {}, "r from 0.3 to 1"},
      {"r,rho,p\n0.3,100,1\n0.4,50,1\n100,1,1\n", {}, "r from 0.3 to 100"},
      {"x,rho,p\n0,1,1\n0.1,0,0\n1,0,0\n", {}, "a density or a pressure of zero"},
      {"x,rho,p\n0,1,1\n1,1,1\n0.5,1,1\n", {}, "line 4: the position 0.5 follows 1"},
      {"x,rho,p\n0,nan,1\n0.5,1,1\n1,1,1\n", {}, "line 2: column 2, 'rho', has 'nan'"},
      {"x,rho,p\n0,,\n0.5,1,1\n1,1,1\n", {}, "line 2: column 2, 'rho', is empty"},
      {"x,rho,p\n0,1,1\n1,1,-1\n", {}, "line 3: the pressure is -1"},
      {"x,rho,p\n0,1,1\n0.5,1,1\n1,1", {}, "line 4: it has 2 cells"},
      {"x,rho,p\n0,1,1\n0,5,1,1\n1,1,1", {}, "line 3: it has 4 cells"},
      {"x;rho;p\n0;1,250;1\n1;3;1\n", {}, "decimals or thousands"},
      {"x;rho;p\n0;1,25;1\n1;3.5;1\n", {}, "one decimal mark"},
      {"x,rho,v,p\n0,1,0,1\n1,1,3e7,1\n", {}, "line 3: the speed is 3e+07"},
      {"x,y,rho,p\n0,0,1,1\n1,0,1,1\n1,1,1,1\n", {}, "no complete grid"},
      {"x,rho,p\n0,1,1\n", {}, "fewer than two rows"},
      {"", {}, "no rows"},
      {"PK\3\4", {}, "save the sheet as CSV"},
      {std::string("\x1f\x8b\x08\0\0", 5), {}, "neither text"},
      {plain, {"Name="}, "Name: must name"},
      {plain, {"Name=gone.csv"}, "No such file"},
      {plain, {"Columns=x: 1, rho"}, "Columns: 'rho' is not of the form"},
      {plain, {"Outside=thin gas"}, "Thin gas density: must be given"},
      {plain, {"Length factor=0"}, "Length factor: must be positive"}};
  for (const TableCase &table : tables) {
    const std::string message = input_error_of([&] {
      return import_text(table).problem->fluid({0.25, 0, 0}, 0);
    });
    EXPECT_NE(message.find(table.cause), std::string::npos) << table.text << message;
  }
}

TEST(Import, ADamagedTableIsRefusedOrGivesAdmissibleGas)
{
  const std::string sound =
      "# star\nx,y,z,weight,rho,vx,p\n0.1,0,0,0.2,1,0.5,1\n0.3,0,0,0.2,2,0,1\n"
      "0.5,0,0,0.2,1e-3,-0.5,\"3\"\n0.7,0,0,0.2,1,0,1D2\n";
  const std::string marks = "0123456789,;. \t\n\"#-+eDxyzr";
  std::mt19937 random(7);
  unsigned int n_read = 0;
  for (unsigned int trial = 0; trial < 600; ++trial) {
    std::string text = sound;
    for (unsigned int k = 0; k <= trial % 3; ++k)
      text.replace(random() % text.size(), random() % 3, random() % 2,
                   marks[random() % marks.size()]);
    try {
      const Fluid fluid = import_text({text}).problem->fluid({0.4, 0, 0}, 0);
      EXPECT_TRUE(fluid.density > 0 && fluid.pressure > 0 &&
                  dot(fluid.velocity, fluid.velocity) < 1)
          << text;
      ++n_read;
    } catch (const InputError &error) {
      EXPECT_NE(std::string(error.what()).find("file/Name"), std::string::npos) << text;
    }
  }
  EXPECT_GT(n_read, 60);
}
} // namespace
} // namespace wform::test
