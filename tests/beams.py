"""The bow stiffener of Katifeoglou (2016), chapter 5, and both ways to build a beam."""

from helpers import YOUNG, geometry, structure

BAR = {"shape": "rectangle", "height": 0.25, "width": 0.015}
EI, MASS, SHEAR = 4.1015625e6, 29.4375, YOUNG / 2.6
TWINS = [structure.beam, structure.modal_beam]


def stiffener(build, mesh, ends):
    return build(mesh, "steel", BAR, {"ends": ends}, 0.015, "euler_bernoulli")


def along_x(length, elements=40):
    return geometry.line([0, 0, 0], [length, 0, 0], elements)
