"""The kinds that a build takes."""

import re
import subprocess

import pytest

from benchmark.build import code_bytes
from sensorvet.device.emulators.firmware import cached_image
from sensorvet.table.kinds import KINDS
from support import ROOT, run, symbols

KB = 1024
ADC = "-DSENSORVET_SENSOR=nrf51/adc_sensor.c"
KEY = "-DSENSORVET_KEY_FILE=key.hex"


def kinds_in(image):
    found = symbols(image)
    return [kind for kind in KINDS if f"sv_{kind}_runner" in found]


class Build:
    """One build folder for the real board. Each call starts from the default options."""

    def __init__(self, folder):
        self.folder, self.image = folder, folder / "out/firmware.elf"
        (folder / "key.hex").write_text("5a" * 32)

    def __call__(self, *options):
        toolchain = ROOT / "firmware/reference/nrf51/toolchain.cmake"
        defaults = ["-USENSORVET_*", "-DCMAKE_EXE_LINKER_FLAGS=", f"--toolchain={toolchain}"]
        script = 'cmake -B out "$@" && cmake --build out'
        done = subprocess.run(
            ["sh", "-c", script, "sh", "-S", ROOT, *defaults, *options],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.passed, self.said = done.returncode == 0, " ".join(done.stdout.split())
        return self

    def kinds(self):
        """Those that were linked, which must be the ones that the build said."""
        assert self.passed, self.said
        said = re.findall(r"The firmware's kinds: (.*?) \(", self.said)[-1].split(", ")
        linked = kinds_in(self.image)
        assert sorted(said) == sorted(linked)
        return linked

    def has_sensor(self):
        found = "sensor_init" in symbols(self.image)
        assert found != ("Its sensor: none" in self.said)
        return found

    def store_start(self):
        return symbols(self.image)["store_start"]


@pytest.fixture(scope="module")
def build(need, tmp_path_factory):
    need("cmake", "arm-none-eabi-gcc")
    return Build(tmp_path_factory.mktemp("nrf51"))


def code_size(size):
    return f"-DCMAKE_EXE_LINKER_FLAGS=-Wl,--defsym=code_size={size}"


@pytest.mark.parametrize("kind", KINDS)
def test_one_kind_builds_with_a_key_and_a_sensor(build, kind):
    assert build(f"-DSENSORVET_KINDS={kind}", KEY, ADC).kinds() == [kind]
    assert build.has_sensor()
    assert "sv_authenticate" in symbols(build.image)
    assert build.store_start() == 48 * KB
    assert ("recorded but not judged" in build.said) == (kind != "arma")


def test_a_build_that_names_none_takes_what_its_sensor_feeds(build):
    assert build().kinds() == ["arma"]
    assert code_bytes(build.image) <= 32 * KB
    assert build.has_sensor()
    assert build.store_start() == 48 * KB


def test_the_boards_own_sensor_comes_with_the_kind_that_it_feeds(build):
    assert build("-DSENSORVET_KINDS=PCA,arma").kinds() == ["arma", "pca"]
    assert build.has_sensor()
    assert build("-DSENSORVET_KINDS=bis;eit").kinds() == ["bis", "eit"]
    assert not build.has_sensor()


def driver_feeding(bits, folder):
    code = (ROOT / "firmware/reference/nrf51/adc_sensor.c").read_text().replace('"../', '"')
    code = code.replace("SV_KIND_BIT(SV_KIND_ARMA)", bits).replace("/arma.h", "/sensorvet.h")
    (folder / "driver.c").write_text(f"#define MY_KIND SV_KIND_PCA\n{code}")
    return f"-DSENSORVET_SENSOR={folder}/driver.c"


def test_a_driver_of_your_own_states_its_kinds(build):
    bits = "SV_KIND_BIT( SV_KIND_PCA ) /* | SV_KIND_BIT(SV_KIND_EIT) */ | SV_KIND_BIT(SV_KIND_BIS)"
    assert build(driver_feeding(bits, build.folder)).kinds() == ["bis", "pca"]
    assert "Warning" not in build.said


def test_a_driver_whose_kinds_cannot_be_read_gets_a_warning(build):
    bits = "SV_KIND_BIT(SV_KIND_BIS) | SV_KIND_BIT(MY_KIND)"
    assert 1 < len(build(driver_feeding(bits, build.folder)).kinds()) < len(KINDS)
    assert "Cannot tell which kinds" in build.said


def test_a_build_with_no_sensor_takes_as_many_as_fit(build):
    """In 32 KB, so that the choice is a real one however small the kernels become."""
    kinds = build(KEY, code_size("32K")).kinds()
    assert 1 < len(kinds) < len(KINDS)
    assert not build.has_sensor()
    assert build.store_start() == 32 * KB
    for other in set(KINDS) - set(kinds):
        assert not build(
            f"-DSENSORVET_KINDS={','.join(kinds)},{other}", KEY, code_size("32K")
        ).passed
        assert "The code does not fit. Name fewer kinds" in build.said


def test_the_store_moves_only_if_the_builder_asks(build):
    everything = ("-DSENSORVET_KINDS=all", KEY, ADC)
    assert not build(*everything).passed
    assert "The code does not fit" in build.said
    assert build(*everything, code_size("96K")).kinds() == list(KINDS)
    assert build.store_start() == 96 * KB


def test_all_kinds_fit_with_no_sensor_and_no_legacy_methods(need, tmp_path):
    """In a folder of its own, since CMake would keep the compiler's flags."""
    need("cmake", "arm-none-eabi-gcc")
    flags = "-DSV_NO_BIS_TAIL -DSV_NO_EIT_FIXED_NOISE -DSV_NO_PCA_LEAVE_OUT"
    build = Build(tmp_path)(
        "-DSENSORVET_KINDS=all",
        "-DSENSORVET_SENSOR=none",
        "-DCMAKE_BUILD_TYPE=MinSizeRel",
        f"-DCMAKE_C_FLAGS_MINSIZEREL={flags}",
    )
    assert build.kinds() == list(KINDS)
    assert build.store_start() == 48 * KB


@pytest.mark.parametrize(
    ("option", "complaint"),
    [
        (
            "-DSENSORVET_KINDS=bis,ecg",
            "names 'ecg', which is none of bis, eit, channels, arma, pca",
        ),
        ("-DSENSORVET_SENSOR=lost.c", "lost.c, which does not exist"),
    ],
)
def test_a_wrong_name_is_refused(build, option, complaint):
    assert not build(option).passed
    assert complaint in build.said


def test_the_emulators_image_has_every_kind_and_the_boards_store(qemu):
    image = cached_image("nrf51")
    assert kinds_in(image) == list(KINDS)
    assert (symbols(image)["store_start"], symbols(image)["store_end"]) == (48 * KB, 256 * KB)


def test_a_parent_project_names_the_librarys_kinds(need, tmp_path):
    need("cmake")
    # CMake can take what lies between two @ for a variable.
    (tmp_path / "work@2@tmp").symlink_to(ROOT)
    (tmp_path / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.18)
        project(app C)
        set(SENSORVET_KINDS eit pca)
        add_subdirectory(work@2@tmp sensorvet)
        add_executable(app main.c)
        target_link_libraries(app PRIVATE sensorvet::sensorvet)""")
    (tmp_path / "main.c").write_text("""
        #include "sensorvet/runner.h"
        #include <stdio.h>
        int main(void) {
            for (int i = 0; sv_all_runners[i] != NULL; i++) printf("%d ", sv_all_runners[i]->kind);
        }""")
    run("cmake", "-B", "out", cwd=tmp_path)
    run("cmake", "--build", "out", cwd=tmp_path)
    assert run("out/app", cwd=tmp_path).split() == [str(KINDS["eit"]), str(KINDS["pca"])]
    assert "sv_bis_" not in run("nm", "out/app", cwd=tmp_path)
