-- One row per layout and age group in it. Groups may overlap.
with examples as (
    select *
    from {{ ref('int_tabulations') }}
    where layout_id is not null
    qualify row_number() over (
        partition by layout_id order by series_key, time_start, time_span, sex
    ) = 1
)

select
    examples.layout_id,
    observations.age_start,
    observations.age_span
from {{ ref('stg_observations') }} as observations
inner join examples using (series_key, time_start, time_span, sex)
where observations.age_start is not null
