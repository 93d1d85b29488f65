-- In every country each cohort is last year's survivors, by the published life table, plus its
-- migrants. With population_balances this also holds the open group to account.
{% for sex in ["female", "male"] %}
    select concat_ws(', ', opening.scenario, opening.location_id, opening.year, '{{ sex }}') as problem
    from (
        select
            years.scenario,
            years.location_id,
            years.year,
            list_transform(range(1, 101), lambda i: years.migration_{{ sex }}[i] + case i
                when 1 then years.births_{{ sex }} * tables.infant_years / tables.lx[1]
                when 2 then years.population_{{ sex }}[1] * (tables.lx[2] + tables.lx[3]) / 2 / tables.infant_years
                else
                    years.population_{{ sex }}[i - 1] * (tables.lx[i] + tables.lx[i + 1])
                    / greatest(tables.lx[i - 1] + tables.lx[i], 1e-300)
            end) as expected
        from {{ ref('int_country_years') }} as years
        left join (
            select
                scenario,
                location_id,
                year,
                lx_{{ sex }} as lx,
                lx[2] + a0_{{ sex }} * (lx[1] - lx[2]) as infant_years
            from {{ ref('int_country_summaries') }}
        ) as tables using (scenario, location_id, year)
        where years.births_female is not null
    ) as opening
    left join {{ ref('int_country_years') }} as closing
        on
            opening.scenario = closing.scenario and opening.location_id = closing.location_id
            and opening.year + 1 = closing.year
    where
        if(
            list_count(opening.expected) = 100,
            not coalesce(list_distance(opening.expected, closing.population_{{ sex }}[1:100]) <= 0.01, false),
            true
        )
    union all
{% endfor %}
{{ fail_if_empty(ref('int_country_years')) }}
