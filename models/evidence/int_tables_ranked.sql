-- One row per usable table, ranked within its location and component: 1 is best.
-- After the tier, the order is that of the WPP 2022 methodology, I.D.2.a.
with tables as (
    select
        table_id,
        component,
        location_id,
        indicator,
        time_start,
        time_span,
        time_mid,
        is_future,
        preference,
        shadow_years,
        edition,
        bool_or(is_preferred) as is_preferred,
        min(tier) as tier,
        min(series_id) as series_id,
        max(load_id) as load_id,
        count(*) as n_sexes,
        max(usual_span) as usual_span,
        min(open_age) as open_age,
        max(first_age) as first_age,
        min(reliability) as reliability,
        min(concept) as concept,
        min(source) as source,
        min(status) as status
    from {{ ref('int_tabulations_screened') }}
    where exclusion is null
    group by all
),

priorities as (
    select map(list(field || ':' || value), list(priority)) as priority_of
    from {{ ref('priorities') }}
),

scored as (
    select
        tables.*,
        {% for field in ["reliability", "concept", "source", "status"] %}
            coalesce(
                priorities.priority_of['{{ field }}:' || tables.{{ field }}],
                priorities.priority_of['{{ field }}:unknown']
            ) as {{ field }}_priority,
        {% endfor %}
        if(tables.is_preferred, 0, tables.tier) as standing
    from tables
    cross join priorities
)

select
    table_id,
    component,
    location_id,
    indicator,
    series_id,
    time_start,
    time_span,
    time_mid,
    is_future,
    shadow_years,
    tier,
    standing,
    row_number() over (
        partition by location_id, component
        order by
            standing asc,
            time_span asc,
            preference asc,
            first_age asc nulls last,
            usual_span asc nulls last,
            n_sexes desc,
            reliability_priority asc,
            concept_priority asc,
            open_age desc nulls last,
            source_priority asc,
            edition desc nulls last,
            status_priority asc,
            -- A count of 1 January needs no shifting.
            abs(time_start - round(time_start)) asc,
            -- A file imported later is taken to be a correction.
            load_id desc nulls last,
            series_id asc,
            time_start asc
    ) as priority
from scored
