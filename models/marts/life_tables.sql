{{ config(materialized='view') }}

-- One row per scenario, location, year, sex and age. Every column follows from the survivors.
-- SQL names ignore case, so Lx and Tx are called person_years and person_years_above.
with survivors as (
    {% for sex in ["female", "male", "both"] %}
        select
            scenario,
            location_id,
            year,
            '{{ sex }}' as sex,
            lx_{{ sex }} as alive,
            a0_{{ sex }} as a0,
            e100_{{ sex }} as e100
        from {{ ref('int_summaries') }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

by_age as (
    select
        *,
        list_transform(range(1, 102), lambda i: case i
            when 1 then alive[2] + a0 * (alive[1] - alive[2])
            when 101 then alive[101] * e100
            else (alive[i] + alive[i + 1]) / 2
        end) as lived,
        unnest(range(101))::integer as age
    from survivors
),

counted as (
    select
        scenario,
        location_id,
        year,
        sex,
        age,
        case age when 0 then a0 when 100 then e100 else 0.5 end as ax,
        alive[age + 1] as lx,
        alive[age + 1] - coalesce(alive[age + 2], 0) as dx,
        lived[age + 1] as person_years,
        list_sum(lived[age + 1:]) as person_years_above,
        case age
            when 0 then alive[1]
            when 100 then lived[100] + lived[101]
            else lived[age]
        end as person_years_before
    from by_age
)

select
    scenario,
    location_id,
    year,
    sex,
    age,
    dx / nullif(person_years, 0) as mx,
    dx / nullif(lx, 0) as qx,
    ax,
    lx,
    dx,
    person_years,
    person_years_above,
    person_years / nullif(person_years_before, 0) as sx,
    person_years_above / nullif(lx, 0) as ex
from counted
