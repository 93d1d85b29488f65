-- One row per usable table and year that it speaks for, with the series that beat it, if any.
-- A population speaks for the nearest 1 January between start_year and base_year.
with claims as (
    select
        tables.*,
        unnest(case
            when tables.time_span = 0
                then [least(
                    greatest(floor(tables.time_start + 0.5), settings.start_year), settings.base_year
                )::integer]
            when tables.time_span < 1 then [floor(tables.time_mid)::integer]
            else range(
                ceil(tables.time_start - 0.5)::integer,
                ceil(tables.time_start + tables.time_span - 0.5)::integer
            )
        end)::integer as year
    from {{ ref('int_tables_ranked') }} as tables
    cross join {{ ref('settings') }} as settings
),

contested as (
    select
        *,
        first_value(table_id) over same_year as winning_table_id,
        first_value(series_id) over same_year as winning_series_id,
        min(standing) over nearby as best_standing_nearby,
        arg_min(series_id, priority) over nearby as best_series_nearby
    from claims
    window
        same_year as (
            partition by location_id, component, is_future, year
            -- Of the counts outside the years of the estimates, the nearest needs the least shifting.
            order by standing, if(time_span = 0, floor(abs(time_start - year) + 0.5), 0), priority
        ),
        nearby as (
            partition by location_id, component, is_future
            order by year range between shadow_years preceding and shadow_years following
        )
)

select
    component,
    location_id,
    year,
    table_id,
    tier,
    is_future,
    case
        when table_id != winning_table_id then winning_series_id
        when standing > best_standing_nearby then best_series_nearby
    end as outranked_by
from contested
