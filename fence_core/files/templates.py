"""Small invented tables to fill in. They describe one campus, so they also work together."""

from fence_core.text.language import tr, translatable

_TABLES = {
    "buildings": translatable("""\
id,name,kind,people,lon,lat
B1,North Dormitory,dormitory,800,120.1000,30.2030
B2,A Building,teaching,600,120.1030,30.2002
B3,Main Canteen,canteen,400,120.1002,30.2000
"""),
    "candidates": translatable("""\
id,name,lon,lat,fixed_cost,max_bikes,rule
S1,Dormitory door,120.1001,30.2028,100,80,must
S2,A Building steps,120.1028,30.2001,120,,may
S3,Canteen corner,120.1001,30.2001,100,60,may
"""),
    "paths": translatable("""\
id,name,closed,wkt
P1,North Walk,no,"LINESTRING (120.1001 30.2028, 120.1001 30.2001)"
P2,East Walk,no,"LINESTRING (120.1001 30.2001, 120.1015 30.2, 120.1028 30.2001)"
"""),
    "parking": translatable("""\
id,name,lon,lat,capacity
K1,Dormitory rack,120.1001,30.2026,40
K2,Canteen rack,120.1004,30.2001,25
"""),
    "distances": translatable("""\
building,site,distance
B1,S1,25
B1,S3,325
B2,S2,20
B2,S3,280
B3,S2,260
B3,S3,15
"""),
    "head_counts": translatable("""\
name,people
North Dormitory,820
Main Canteen,350
"""),
    "timetable_sections": translatable("""\
course,time,room,enrolment
Calculus,MWF 9:00-9:50am,A101,120
Physics,TuTh 2-3:15pm,A204,80
Writing,Mon 10:00-11:50,A305,25
"""),
    "timetable_slots": translatable("""\
building,Mon 1,Mon 2,Tue 1
A Building,450,520,380
Main Canteen,0,60,0
"""),
    "periods": translatable("""\
period,start,end
1,09:00,09:50
2,10:00,10:50
3,11:00,11:50
4,14:00,15:15
"""),
    "hand_count": translatable("""\
place,date,time,bikes
Main Canteen,2026-03-02,10:00,85
Main Canteen,2026-03-02,15:00,120
A Building,2026-03-02,10:00,40
"""),
    "survey": translatable("""\
Would rather ride from (minutes of walking),Tolerable walk to a bike (minutes)
5,1
10,0.5
5-10 min,2
never,1
"""),
}


def template(name: str) -> bytes:
    """In the current language."""
    return _encoded(tr(_TABLES[name]))


def _encoded(text: str) -> bytes:
    # With the byte-order mark, Excel keeps the file in UTF-8 when Chinese names are typed into it.
    return text.replace("\n", "\r\n").encode("utf-8-sig")


TEMPLATES: dict[str, bytes] = {name: _encoded(text) for name, text in _TABLES.items()}
