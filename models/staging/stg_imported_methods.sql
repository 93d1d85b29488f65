-- One row per country and choice of method, from the imported settings of the 2022 revision.
with settings as (
    select
        location_id,
        max(lower(label)) filter (where lower(term) = 'agemortprojmethod1') as first_method,
        max(lower(label)) filter (where lower(term) = 'agemortprojmethod2') as second_method,
        max(lower(label)) filter (where lower(term) = 'agemortprojpattern') as family,
        max(label) filter (where lower(term) = 'agemortprojmethodweights') as weights,
        max(value) filter (where lower(term) = 'smoothlatestagemortalitypattern') as is_smoothed,
        max(value) filter (where lower(term) = 'constantpasfr') as is_pattern_constant,
        max(lower(label)) filter (where lower(term) = 'pasfrnorm') as fertility_norm
    from {{ ref('stg_standards') }}
    where standard = 'country_settings_2022'
    group by location_id
),

translated as (
    select
        location_id,
        family,
        (is_smoothed = 1)::varchar as smooth_mortality_pattern,
        case first_method
            when 'lc' then 'lee_carter'
            when 'pmd' then 'decline'
            when 'modpmd' then 'decline'
            when 'mlt' then 'model_life_table'
        end as mortality_projection,
        -- Weights such as c(1,0.5) run from the first projected period to the last.
        case
            when second_method is null then '1'
            else nullif(regexp_extract(weights, '([0-9.]+)[ )]*$', 1), '')
        end as decline_weight,
        case
            when is_pattern_constant = 1 or fertility_norm = 'constantpasfr' then 'constant'
            else 'converge'
        end as fertility_pattern
    from settings
),

choices as (
    select
        location_id,
        unnest([
            'mortality_projection', 'model_life_table', 'decline_weight',
            'smooth_mortality_pattern', 'fertility_pattern'
        ]) as choice,
        unnest([
            mortality_projection, family, decline_weight,
            smooth_mortality_pattern, fertility_pattern
        ]) as value
    from translated
)

select
    location_id,
    choice,
    value,
    'The imported country settings of WPP 2022' as reason
from choices
where value is not null
