"""The columns that a timetable and its bell times may have."""

from fence_core.files.columns import Field, names

_START = Field(
    "start",
    "Start time or first period",
    aliases=names(
        "start_time begin_time begin begins starts from mtg_start start_period first_period "
        "开始时间 开始节次 起始节次 起始节 开始节 开始"
    ),
)
_END = Field(
    "end",
    "End time or last period",
    aliases=names(
        "end_time ends finish to until mtg_end end_period last_period "
        "结束时间 结束节次 结束节 下课时间 结束"
    ),
)
_PERIOD = Field("period", "Periods", aliases=names("periods lesson 节次 上课节次 节"))

# None is required, because a wide table has slots or buildings for its headers.
TIMETABLE_FIELDS = (
    Field("slot", "Slot name", aliases=names("time_slot slot_name 时段 时间段")),
    Field(
        "time",
        "Days and times",
        aliases=names(
            "class_time meeting_time meeting_times meeting_pattern days_times days_and_times "
            "day_time times schedule when meets hours 上课时间 时间 课程时间"
        ),
    ),
    Field(
        "day",
        "Days",
        aliases=names(
            "days weekday day_of_week meeting_days class_days pattern 星期 星期几 周几 上课星期"
        ),
    ),
    _PERIOD,
    _START,
    _END,
    Field(
        "building",
        "Building",
        aliases=names(
            "building_name bldg building_code building_id 教学楼 楼栋 楼宇 建筑 建筑名称 楼名"
        ),
    ),
    Field(
        "room",
        "Room",
        aliases=names(
            "classroom location position venue place where facility room_number "
            "上课地点 教室 地点 上课教室 教室名称 教学地点"
        ),
        hint=r"^(?!.*(\d|cap|type|size|容量|类)).*(\broom\b|地点)",
    ),
    Field(
        "people",
        "Enrolment or people",
        aliases=names(
            "enrolment enrollment enrolled enrl enr tot_enrl actual registered students attendance "
            "attendees head_count 选课人数 已选人数 已选 上课人数 实际人数 学生人数 人数 number "
            "count class_size size"
        ),
        hint=r"^(?!.*(max|cap|limit|wait|上限|限|容)).*(enrol|人数)",
    ),
    Field("campus", "Campus", aliases=names("campus_name 校区 校区名称 上课校区 开课校区")),
    Field("weight", "How often the slot occurs", aliases=names("slot_weight 权重")),
)

PERIOD_FIELDS = tuple(
    Field(field.key, label, True, (*field.aliases, *more))
    for field, label, more in (
        (_PERIOD, "Period", ("number", "no", "序号")),
        (_START, "Start time", ("上课时间",)),
        (_END, "End time", ()),
    )
)
