"""The invented campus as a sketch, in metres east and north of its middle."""

from typing import NamedTuple

NAME = "Larkmere University (invented)"
ORIGIN = (-98.62, 40.45)

# fmt: off
LAKE = [(-115, 60), (-85, 15), (-20, 12), (45, 38), (105, 18), (155, 50), (150, 115), (100, 140),
        (50, 112), (-5, 150), (-80, 135)]
POND = [(455, -305), (490, -292), (505, -268), (478, -272), (452, -285)]

# Closed curves.
LOOPS = {
    "Ring Road": [(-545, -275), (-595, 0), (-545, 270), (-330, 385), (0, 402), (330, 392),
                  (555, 290), (602, 20), (555, -265), (340, -385), (0, -402), (-340, -385)],
    "Lakeside Walk": [(-140, 58), (-100, -8), (-20, -14), (45, 2), (112, -8), (178, 40),
                      (172, 128), (105, 166), (50, 158), (-5, 176), (-98, 156)],
    "The Oval": [(0, -365), (44, -340), (62, -280), (44, -220), (0, -195), (-44, -220),
                 (-62, -280), (-44, -340)],
}
# Open curves. An end that is near an earlier curve joins it.
WALKS = {
    "College Way": [(-585, -110), (-400, -128), (-200, -150), (0, -165), (200, -150), (400, -122),
                    (592, -100)],
    "West Avenue": [(-250, -394), (-265, -270), (-240, -140), (-215, 0), (-225, 150), (-200, 280),
                    (-170, 400)],
    "East Avenue": [(270, -392), (280, -270), (258, -140), (248, 0), (252, 150), (228, 280),
                    (190, 402)],
    "South Drive": [(0, -450), (0, -410), (0, -365)],
    "Library Steps": [(0, -195), (0, -180), (0, -165)],
    "Scholars' Walk": [(-552, -258), (-380, -262), (-190, -280), (-62, -280)],
    "Discovery Walk": [(62, -280), (190, -278), (380, -255), (565, -235)],
    "West Drive": [(-650, 12), (-590, 10), (-450, 0), (-330, 18), (-215, 28), (-140, 50)],
    "East Drive": [(650, 30), (600, 30), (450, 16), (340, 32), (248, 42), (180, 58)],
    "Orchard Lane": [(-582, 148), (-450, 138), (-330, 158), (-225, 158)],
    "Meadow Lane": [(-545, 270), (-420, 262), (-300, 284), (-198, 288)],
    "Village Walk": [(-400, -128), (-388, 0), (-398, 150), (-378, 272), (-352, 380)],
    "Arts Crescent": [(-198, 288), (-100, 284), (20, 272), (130, 280), (228, 282)],
    "North Drive": [(30, 450), (28, 400), (20, 272), (12, 174)],
    "Stadium Way": [(252, 160), (340, 158), (470, 150), (594, 152)],
    "Willow Bridge": [(45, 2), (50, 75), (50, 158)],
    "Reed Path": [(-95, -160), (-88, -90), (-70, -16)],
    "Rush Path": [(95, -160), (86, -90), (75, -4)],
    "Long Diagonal": [(-44, -340), (0, -280), (44, -220)],
    "Short Cut": [(44, -340), (0, -280), (-44, -220)],
    "Garden Path": [(-225, 158), (-165, 150), (-122, 128)],
    "Boat Path": [(252, 160), (210, 150), (174, 124)],
}
GATES = {"South Gate": "South Drive", "North Gate": "North Drive", "West Gate": "West Drive",
         "East Gate": "East Drive"}

# Widths in metres. Any other curve is a walk, and a path to a door is narrower still.
CARRIAGEWAYS = {"Ring Road": 7.0, "College Way": 7.0, "West Avenue": 6.0, "East Avenue": 6.0,
                "South Drive": 7.0, "North Drive": 6.0, "West Drive": 6.0, "East Drive": 6.0,
                "Stadium Way": 5.0}
WALK_WIDTH, DOOR_PATH_WIDTH = 3.5, 2.5
BRIDGE, STEPS = "Willow Bridge", "Library Steps"

# Middle, length, width and turn in degrees.
TRACK = (385, 262, 170, 92, -4)
PITCHES = [(505, 228, 34, 62, -4), (275, 335, 48, 30, 0), (505, -32, 70, 42, 5)]
GROUNDS = [(-600, -300), (-640, -120), (-640, 100), (-610, 300), (-450, 410), (-200, 440),
           (60, 442), (330, 445), (540, 385), (630, 220), (642, 0), (625, -230), (520, -370),
           (300, -430), (0, -452), (-280, -445), (-480, -400)]
# fmt: on


class Plot(NamedTuple):
    """A building faces the curve it is `on`, from the side and at the point given by x and y."""

    name: str
    kind: str
    shape: str
    width: float
    depth: float
    on: str
    x: float
    y: float
    people: int


PLOTS = [
    Plot("Alder House", "dormitory", "U", 74, 44, "West Drive", -520, 40, 1050),
    Plot("Birch House", "dormitory", "L", 52, 42, "West Drive", -438, 40, 650),
    Plot("Cedar Court", "dormitory", "court", 76, 62, "West Drive", -510, -40, 1400),
    Plot("Damson House", "dormitory", "bar", 48, 17, "West Drive", -430, -40, 450),
    Plot("Elm House", "dormitory", "U", 78, 46, "West Drive", -320, -30, 1100),
    Plot("Village Dining Hall", "canteen", "rounded", 66, 44, "West Drive", -322, 60, 1750),
    Plot("Fir House", "dormitory", "bar", 70, 17, "Orchard Lane", -505, 110, 600),
    Plot("Hazel Court", "dormitory", "court", 68, 58, "Orchard Lane", -503, 180, 1200),
    Plot("Holly House", "dormitory", "bar", 50, 17, "Village Walk", -430, 205, 380),
    Plot("Juniper House", "dormitory", "U", 62, 40, "Village Walk", -360, 212, 820),
    Plot("Larch House", "dormitory", "L", 54, 46, "Orchard Lane", -272, 195, 700),
    Plot("Linden House", "dormitory", "bar", 66, 17, "Orchard Lane", -285, 130, 550),
    Plot("Maple Court", "dormitory", "U", 84, 48, "Meadow Lane", -280, 320, 1150),
    Plot("Oak House", "dormitory", "L", 48, 38, "Meadow Lane", -420, 300, 500),
    Plot("Rowan Court", "dormitory", "court", 70, 58, "Arts Crescent", -120, 320, 1180),
    Plot("Sorrel House", "dormitory", "L", 52, 46, "Arts Crescent", -28, 320, 620),
    Plot("Teasel House", "dormitory", "U", 64, 44, "Arts Crescent", 72, 320, 880),
    Plot("Willow House", "dormitory", "L", 52, 46, "Arts Crescent", 152, 320, 600),
    Plot("Yarrow Court", "dormitory", "court", 74, 58, "East Drive", 420, 70, 1300),
    Plot("Yew House", "dormitory", "U", 72, 44, "East Drive", 525, 70, 950),
    Plot("Graduate House", "dormitory", "L", 64, 42, "East Drive", 415, -20, 650),
    Plot("Humanities Quad", "teaching", "court", 96, 66, "Scholars' Walk", -160, -240, 1600),
    Plot("Law School", "teaching", "U", 88, 52, "Scholars' Walk", -160, -320, 1050),
    Plot("Business School", "teaching", "H", 86, 52, "Scholars' Walk", -335, -230, 1400),
    Plot("Languages Building", "teaching", "L", 68, 48, "Scholars' Walk", -335, -305, 650),
    Plot("Education Building", "teaching", "T", 70, 44, "Scholars' Walk", -470, -220, 600),
    Plot("History Building", "teaching", "bar", 44, 22, "Scholars' Walk", -408, -295, 300),
    Plot("Social Sciences", "teaching", "bar", 74, 22, "College Way", -480, -150, 550),
    Plot("Economics Building", "teaching", "bar", 80, 22, "College Way", -315, -110, 650),
    Plot("Lecture Theatres", "teaching", "fan", 78, 54, "College Way", -162, -110, 1800),
    Plot("Mathematics", "teaching", "T", 78, 52, "College Way", 165, -110, 950),
    Plot("Physics Building", "teaching", "H", 98, 58, "Discovery Walk", 165, -240, 1150),
    Plot("Chemistry Building", "teaching", "U", 96, 54, "Discovery Walk", 170, -320, 1100),
    Plot("Engineering Quad", "teaching", "court", 92, 68, "Discovery Walk", 348, -220, 1750),
    Plot("Life Sciences", "teaching", "L", 66, 54, "Discovery Walk", 335, -300, 850),
    Plot("Computing Centre", "teaching", "L", 72, 46, "Discovery Walk", 485, -210, 1050),
    Plot("Materials Laboratory", "teaching", "bar", 70, 22, "College Way", 470, -140, 320),
    Plot("Earth Sciences", "teaching", "bar", 78, 22, "College Way", 470, -85, 420),
    Plot("School of Music", "teaching", "fan", 56, 42, "Arts Crescent", -40, 240, 450),
    Plot("Architecture Studios", "teaching", "T", 72, 44, "Arts Crescent", -135, 240, 580),
    Plot("School of Art", "teaching", "L", 60, 42, "Arts Crescent", 165, 240, 420),
    Plot("Medical School", "teaching", "U", 66, 44, "East Drive", 310, 0, 820),
    Plot("Main Library", "library", "oval", 108, 72, "College Way", 0, -110, 2250),
    Plot("Science Library", "library", "rounded", 52, 32, "College Way", 330, -100, 650),
    Plot("Lakeside Canteen", "canteen", "fan", 56, 36, "West Avenue", -185, -35, 1300),
    Plot("North Refectory", "canteen", "rounded", 54, 36, "Arts Crescent", 72, 240, 1050),
    Plot("East Food Court", "canteen", "rounded", 56, 36, "East Avenue", 215, -35, 1400),
    Plot("Sports Arena", "sports", "oval", 88, 58, "East Drive", 315, 80, 950),
    Plot("Swimming Pool", "sports", "rounded", 56, 30, "East Avenue", 275, 222, 350),
    Plot("Track Pavilion", "sports", "bar", 60, 16, "Stadium Way", 390, 180, 300),
    Plot("Tennis Hall", "sports", "rounded", 52, 24, "Stadium Way", 520, 125, 180),
    Plot("Students' Union", "other", "L", 54, 40, "West Avenue", -250, 82, 600),
    Plot("Senate House", "other", "bar", 64, 20, "Ring Road", -105, -425, 280),
    Plot("Visitor Centre", "other", "rounded", 40, 20, "Ring Road", 85, -425, 120),
    Plot("Health Centre", "other", "T", 44, 30, "West Avenue", -190, 95, 180),
    Plot("Boathouse", "other", "bar", 30, 14, "Lakeside Walk", 200, 95, 80),
    Plot("Observatory", "other", "oval", 26, 26, "Ring Road", 350, 360, 50),
]

# Today's bike parks stand where there was room, which is not always near a door.
# Each has a place and its spaces.
PARKING = {
    "South Gate racks": (8, -428, 60),
    "West Gate racks": (-622, 18, 40),
    "North Gate racks": (36, 380, 40),
    "Village crossroads": (-383, 14, 120),
    "Library forecourt": (18, -160, 120),
    "Humanities corner": (-170, -284, 100),
    "Engineering corner": (345, -264, 100),
    "East Drive racks": (470, 21, 80),
    "Arts Crescent racks": (55, 276, 80),
    "Orchard racks": (-500, 144, 80),
}
