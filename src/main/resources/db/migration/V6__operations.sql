-- Blobs on their way in or out, so that clean-up and a publish never cross. See BlobGuard.
create table blob_guard (
    sha512     text primary key,
    state      text not null check (state in ('ARRIVING', 'DELETING', 'DELETED')),
    expires_at timestamptz not null
);

-- A new row takes over the protection of its blob, and cannot name one that clean-up has taken.
create function adopt_blob() returns trigger language plpgsql as $$
declare
    found_state text;
begin
    -- AdvisoryLock.BLOBS
    perform pg_advisory_xact_lock_shared(x'4c617264'::int, 20);
    delete from blob_guard where sha512 = new.sha512 returning state into found_state;
    if found_state <> 'ARRIVING' then
        raise 'the blob was collected' using errcode = 'LB001';
    end if;
    return null;
end $$;

create trigger adopt_blob after insert on package_version
    for each row when (new.unpublished_at is null) execute function adopt_blob();
create trigger adopt_blob after insert on staged_version
    for each row execute function adopt_blob();
create trigger adopt_blob after insert on upload_tarball
    for each row execute function adopt_blob();
create index on upload_tarball (sha512);

-- Every row that needs a blob. Clean-up and backup both go by it.
create view blob_reference as
    select sha512 from package_version where unpublished_at is null
    union all
    select sha512 from staged_version
    union all
    select sha512 from upload_tarball;

-- When each version was last downloaded, for retention.
create table version_use (
    version_id bigint primary key references package_version on delete cascade,
    used_at    timestamptz not null
);

-- The last measurement of each day.
create table storage_sample (
    day              date primary key,
    packages         bigint not null,
    hosted_versions  bigint not null,
    hosted_bytes     bigint not null,
    proxied_versions bigint not null,
    proxied_bytes    bigint not null,
    database_bytes   bigint not null
);
