-- One row per country, with its SDG region. Empty unless some country has observed rates.
with observed as (
    select distinct location_id
    from {{ ref('int_asfr_observations') }}
    where exclusion is null
),

-- Two revisions may number one region differently. All its members then share the lower code.
regions as (
    select
        members.location_id,
        min(members.group_id) as region_id
    from {{ ref('stg_location_members') }} as members
    inner join {{ ref('stg_locations') }} as regions on members.group_id = regions.location_id
    where regions.kind = 'sdg_region'
    group by members.location_id
)

select
    locations.location_id,
    -- A country that no SDG region lists joins its subregion's.
    coalesce(regions.region_id, min(regions.region_id) over (partition by locations.parent_id), 900) as region_id,
    observed.location_id is not null as is_observed
from {{ ref('stg_locations') }} as locations
left join regions on locations.location_id = regions.location_id
left join observed on locations.location_id = observed.location_id
where locations.is_country and exists (select anywhere.location_id from observed as anywhere)
order by locations.location_id
