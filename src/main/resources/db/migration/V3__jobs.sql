create table job (
    id           bigint generated always as identity primary key,
    kind         text not null,
    title        text not null,
    -- What the handler needs. It may hold sealed credentials, so it is never shown.
    input        text not null,
    -- Where the handler has got to, in its own terms.
    checkpoint   text,
    state        text not null,
    -- Set for recurring work, which is queued again after each run.
    every_millis bigint,
    -- True for the one row of a handler that schedules itself.
    built_in     boolean not null default false,
    -- Raised by each claim. A node writes only while the number is the one it claimed.
    run          integer not null default 0,
    -- By the database's clock, on which all nodes agree.
    lease_until  timestamptz,
    -- Runs in a row that ended with a lost node.
    lost_runs    integer not null default 0,
    expected     bigint,
    error        text,
    created_by   text not null,
    created_at   timestamptz not null,
    due_at       timestamptz not null,
    started_at   timestamptz,
    finished_at  timestamptz
);
create index on job (due_at) where state in ('QUEUED', 'RUNNING');
create unique index on job (kind) where built_in;

-- What became of each thing that a job worked on.
create table job_result (
    job_id  bigint not null references job on delete cascade,
    item    text collate "C" not null,
    outcome text not null,
    detail  text not null,
    primary key (job_id, item)
);

-- The value that an import last gave a tag or a deprecation. While the package still has that
-- value, nobody has changed it here, and it may follow the source.
create table imported_value (
    package_id bigint not null references package on delete cascade,
    kind       text not null,
    name       text collate "C" not null,
    value      text not null,
    primary key (package_id, kind, name)
);

-- The contents of a folder, sent by `larder import` for a job to take in.
create table upload (
    id         uuid primary key,
    created_at timestamptz not null
);

create table upload_document (
    upload_id uuid not null references upload on delete cascade,
    name      text collate "C" not null,
    body      bytea not null,
    primary key (upload_id, name)
);

-- The tarball itself is in blob storage.
create table upload_tarball (
    upload_id uuid not null references upload on delete cascade,
    name      text collate "C" not null,
    version   text collate "C" not null,
    sha512    text not null,
    primary key (upload_id, name, version)
);
