BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE change (
	id INTEGER NOT NULL, 
	at DATETIME NOT NULL, 
	who VARCHAR NOT NULL, 
	what VARCHAR NOT NULL, 
	request VARCHAR, 
	undone_by VARCHAR, 
	undoes INTEGER, 
	CONSTRAINT pk_change PRIMARY KEY (id)
);
INSERT INTO "change" VALUES(1,'2027-01-12 15:00:00.027074','terminal','set language en',NULL,NULL,NULL);
INSERT INTO "change" VALUES(2,'2027-01-12 15:00:00.077632','terminal','import file.csv',NULL,NULL,NULL);
INSERT INTO "change" VALUES(3,'2027-01-12 15:00:00.143482','terminal','import file.csv',NULL,NULL,NULL);
INSERT INTO "change" VALUES(4,'2027-01-12 15:00:00.182745','terminal','import file.csv',NULL,NULL,NULL);
INSERT INTO "change" VALUES(5,'2027-01-12 15:00:00.280009','terminal','import file.csv',NULL,NULL,NULL);
INSERT INTO "change" VALUES(6,'2027-01-12 15:00:00.334402','terminal','import file.csv',NULL,NULL,NULL);
INSERT INTO "change" VALUES(7,'2027-01-12 15:00:00.374683','terminal','set flour limit 9kg',NULL,NULL,NULL);
INSERT INTO "change" VALUES(8,'2027-01-12 15:00:00.411501','terminal','closed every Monday',NULL,NULL,NULL);
INSERT INTO "change" VALUES(9,'2027-01-12 15:00:00.451068','terminal','event festival Aug 3',NULL,NULL,NULL);
INSERT INTO "change" VALUES(10,'2027-01-12 15:00:00.472913','terminal','preorder 抹茶 5 Friday',NULL,NULL,NULL);
INSERT INTO "change" VALUES(11,'2027-01-12 15:00:00.513221','terminal','stock flour 3kg',NULL,NULL,NULL);
INSERT INTO "change" VALUES(12,'2027-01-12 15:00:00.546079','terminal','ordered flour 2 bags',NULL,NULL,NULL);
INSERT INTO "change" VALUES(13,'2027-01-12 15:00:00.588199','terminal','adopt policy flour reorder at 6000',NULL,NULL,NULL);
INSERT INTO "change" VALUES(14,'2027-01-12 15:00:01.428368','terminal','save new "Yuzu" like 抹茶 from Jan 26',NULL,NULL,NULL);
INSERT INTO "change" VALUES(15,'2027-01-12 15:00:01.787235','terminal','set budget 9000',NULL,NULL,NULL);
INSERT INTO "change" VALUES(16,'2027-01-12 15:00:01.810490','terminal','add manager @USTAFF',NULL,NULL,NULL);
INSERT INTO "change" VALUES(17,'2027-01-12 15:00:01.842674','terminal','set location 35.33 136.87',NULL,NULL,NULL);
INSERT INTO "change" VALUES(18,'2027-01-12 15:00:01.983130','terminal','accept',NULL,NULL,NULL);
INSERT INTO "change" VALUES(19,'2027-01-12 15:00:02.025114','terminal','import file.csv',NULL,NULL,NULL);
INSERT INTO "change" VALUES(20,'2027-01-12 15:00:02.111857','terminal','set channel to Station',NULL,NULL,NULL);
INSERT INTO "change" VALUES(21,'2027-01-12 15:00:02.141864','terminal','subscribe',NULL,NULL,NULL);
INSERT INTO "change" VALUES(22,'2027-01-12 15:00:02.174857','terminal','sold 抹茶 21 left 2 at main',NULL,NULL,NULL);
CREATE TABLE changed_row (
	id INTEGER NOT NULL, 
	change_id INTEGER NOT NULL, 
	tbl VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	old VARCHAR, 
	CONSTRAINT pk_changed_row PRIMARY KEY (id)
);
INSERT INTO "changed_row" VALUES(1,1,'setting','["language"]',NULL);
INSERT INTO "changed_row" VALUES(2,2,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(3,2,'item','[2]',NULL);
INSERT INTO "changed_row" VALUES(4,2,'item','[1]','{"id":1,"name":"抹茶","key":"抹茶","category":null,"unit":null,"aliases":null,"price":null,"cost":null,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null}');
INSERT INTO "changed_row" VALUES(5,2,'item','[1]',NULL);
INSERT INTO "changed_row" VALUES(6,2,'item','[2]','{"id":2,"name":"小麦粉","key":"小麦粉","category":null,"unit":null,"aliases":null,"price":null,"cost":null,"salvage":null,"batch":null,"min":null,"max":null,"prep_days":null,"shelf_life":null,"stock":null,"stock_date":null,"pack":null,"min_order":null,"min_stock":null,"max_stock":null,"lead_days":null,"order_days":null,"holding_cost":null,"substitute":null,"supplier":null,"model":null,"discontinued":null}');
INSERT INTO "changed_row" VALUES(7,2,'item','[2]',NULL);
INSERT INTO "changed_row" VALUES(8,3,'recipe','[1,2]',NULL);
INSERT INTO "changed_row" VALUES(9,4,'shop','[1]',NULL);
INSERT INTO "changed_row" VALUES(10,4,'sale','[1,1,"2027-01-03",""]',NULL);
INSERT INTO "changed_row" VALUES(11,4,'sale','[1,1,"2027-01-04",""]',NULL);
INSERT INTO "changed_row" VALUES(12,4,'sale','[1,1,"2027-01-05",""]',NULL);
INSERT INTO "changed_row" VALUES(13,4,'sale','[1,1,"2027-01-06",""]',NULL);
INSERT INTO "changed_row" VALUES(14,4,'sale','[1,1,"2027-01-07",""]',NULL);
INSERT INTO "changed_row" VALUES(15,4,'sale','[1,1,"2027-01-08",""]',NULL);
INSERT INTO "changed_row" VALUES(16,4,'sale','[1,1,"2027-01-09",""]',NULL);
INSERT INTO "changed_row" VALUES(17,4,'sale','[1,1,"2027-01-10",""]',NULL);
INSERT INTO "changed_row" VALUES(18,4,'sale','[1,1,"2027-01-11",""]',NULL);
INSERT INTO "changed_row" VALUES(19,4,'sale','[1,1,"2027-01-12",""]',NULL);
INSERT INTO "changed_row" VALUES(20,5,'weather','[1]',NULL);
INSERT INTO "changed_row" VALUES(21,6,'own_forecast','[1,1,"2027-01-20"]',NULL);
INSERT INTO "changed_row" VALUES(22,7,'plan_limit','[1]',NULL);
INSERT INTO "changed_row" VALUES(23,8,'opening','[1]',NULL);
INSERT INTO "changed_row" VALUES(24,9,'event','[1,"2027-08-03","festival"]',NULL);
INSERT INTO "changed_row" VALUES(25,10,'preorder','[1,1,"2027-01-15"]',NULL);
INSERT INTO "changed_row" VALUES(26,11,'stock_entry','[1]',NULL);
INSERT INTO "changed_row" VALUES(27,12,'open_order','[1]',NULL);
INSERT INTO "changed_row" VALUES(28,13,'reorder_rule','[1,2]',NULL);
INSERT INTO "changed_row" VALUES(29,14,'item','[3]',NULL);
INSERT INTO "changed_row" VALUES(30,14,'saved_launch','[1,3]',NULL);
INSERT INTO "changed_row" VALUES(31,15,'setting','["budget:1"]',NULL);
INSERT INTO "changed_row" VALUES(32,16,'manager','["USTAFF"]',NULL);
INSERT INTO "changed_row" VALUES(33,17,'shop','[1]','{"id":1,"name":"main","key":"main","latitude":null,"longitude":null}');
INSERT INTO "changed_row" VALUES(34,17,'shop','[1]',NULL);
INSERT INTO "changed_row" VALUES(35,18,'sale','[1,1,"2027-01-15",""]',NULL);
INSERT INTO "changed_row" VALUES(36,19,'shop','[2]',NULL);
INSERT INTO "changed_row" VALUES(37,19,'sale','[2,1,"2027-01-12",""]',NULL);
INSERT INTO "changed_row" VALUES(38,19,'setting','["columns:tag|ware|stk|shop"]',NULL);
INSERT INTO "changed_row" VALUES(39,20,'channel','["C1"]',NULL);
INSERT INTO "changed_row" VALUES(40,21,'schedule','[1]',NULL);
INSERT INTO "changed_row" VALUES(41,21,'schedule','[2]',NULL);
INSERT INTO "changed_row" VALUES(42,22,'sale','[1,1,"2027-01-13",""]',NULL);
CREATE TABLE channel (
	id VARCHAR NOT NULL, 
	shop_id INTEGER NOT NULL, 
	CONSTRAINT pk_channel PRIMARY KEY (id), 
	CONSTRAINT fk_channel_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "channel" VALUES('C1',2);
CREATE TABLE conversation (
	"key" VARCHAR NOT NULL, 
	day DATE NOT NULL, 
	state VARCHAR NOT NULL, 
	CONSTRAINT pk_conversation PRIMARY KEY ("key")
);
INSERT INTO "conversation" VALUES('test','2027-01-13','{"question": {"kind": "Plan", "fields": {"shop": null, "dates": ["2027-01-15"], "items": [], "model": null, "changes": [], "caps": [], "bounds": [], "steps": [], "least_waste": false, "waste_of": null, "min_profit": null, "in_total": false, "curve": false, "central": false}}, "choices": [], "proposal": "b55166f2", "failed": false}');
CREATE TABLE event (
	shop_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	name VARCHAR NOT NULL, 
	CONSTRAINT pk_event PRIMARY KEY (shop_id, date, name), 
	CONSTRAINT fk_event_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "event" VALUES(1,'2027-08-03','festival');
CREATE TABLE item (
	id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	category VARCHAR, 
	unit VARCHAR, 
	aliases VARCHAR, 
	price FLOAT, 
	cost FLOAT, 
	salvage FLOAT, 
	batch FLOAT, 
	min FLOAT, 
	max FLOAT, 
	prep_days INTEGER, 
	shelf_life INTEGER, 
	stock FLOAT, 
	stock_date DATE, 
	pack FLOAT, 
	min_order FLOAT, 
	min_stock FLOAT, 
	max_stock FLOAT, 
	lead_days INTEGER, 
	order_days VARCHAR, 
	holding_cost FLOAT, 
	substitute VARCHAR, 
	supplier VARCHAR, 
	model VARCHAR, 
	discontinued DATE, 
	CONSTRAINT pk_item PRIMARY KEY (id), 
	CONSTRAINT uq_item_key UNIQUE ("key")
);
INSERT INTO "item" VALUES(1,'抹茶','抹茶',NULL,'個','matcha',300.0,90.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "item" VALUES(2,'小麦粉','小麦粉',NULL,'g','flour',NULL,0.3,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,1000.0,NULL,NULL,NULL,1,'Wed Sat',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "item" VALUES(3,'Yuzu','yuzu',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE manager (
	user VARCHAR NOT NULL, 
	CONSTRAINT pk_manager PRIMARY KEY (user)
);
INSERT INTO "manager" VALUES('USTAFF');
CREATE TABLE open_order (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	arrives DATE NOT NULL, 
	CONSTRAINT pk_open_order PRIMARY KEY (id), 
	CONSTRAINT fk_open_order_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_open_order_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "open_order" VALUES(1,1,2,2000.0,'2027-01-14');
CREATE TABLE opening (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	date DATE, 
	weekday INTEGER, 
	nth INTEGER, 
	holidays BOOLEAN NOT NULL, 
	open BOOLEAN NOT NULL, 
	CONSTRAINT pk_opening PRIMARY KEY (id), 
	CONSTRAINT fk_opening_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "opening" VALUES(1,1,NULL,0,NULL,0,0);
CREATE TABLE own_forecast (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	days INTEGER NOT NULL, 
	mean FLOAT NOT NULL, 
	sd FLOAT, 
	CONSTRAINT pk_own_forecast PRIMARY KEY (shop_id, item_id, date), 
	CONSTRAINT fk_own_forecast_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_own_forecast_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "own_forecast" VALUES(1,1,'2027-01-20',1,25.0,4.0);
CREATE TABLE plan_limit (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	item_id INTEGER, 
	weekday INTEGER, 
	most FLOAT NOT NULL, 
	CONSTRAINT pk_plan_limit PRIMARY KEY (id), 
	CONSTRAINT fk_plan_limit_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_plan_limit_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "plan_limit" VALUES(1,1,'use',2,NULL,9000.0);
CREATE TABLE preorder (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	amount FLOAT NOT NULL, 
	CONSTRAINT pk_preorder PRIMARY KEY (shop_id, item_id, date), 
	CONSTRAINT fk_preorder_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_preorder_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "preorder" VALUES(1,1,'2027-01-15',5.0);
CREATE TABLE proposal (
	id VARCHAR NOT NULL, 
	kind VARCHAR NOT NULL, 
	lines VARCHAR NOT NULL, 
	basis VARCHAR NOT NULL, 
	last_day DATE NOT NULL, 
	shown INTEGER NOT NULL, 
	accepted_in INTEGER, 
	CONSTRAINT pk_proposal PRIMARY KEY (id)
);
INSERT INTO "proposal" VALUES('b55166f2','plan','[[1, 1, "2027-01-15", 32.0]]','','2027-01-15',1,18);
CREATE TABLE recipe (
	item_id INTEGER NOT NULL, 
	ingredient_id INTEGER NOT NULL, 
	amount FLOAT NOT NULL, 
	CONSTRAINT pk_recipe PRIMARY KEY (item_id, ingredient_id), 
	CONSTRAINT fk_recipe_ingredient_id FOREIGN KEY(ingredient_id) REFERENCES item (id), 
	CONSTRAINT fk_recipe_item_id FOREIGN KEY(item_id) REFERENCES item (id)
);
INSERT INTO "recipe" VALUES(1,2,50.0);
CREATE TABLE reorder_rule (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	kind VARCHAR NOT NULL, 
	levels VARCHAR NOT NULL, 
	lot FLOAT NOT NULL, 
	order_days VARCHAR, 
	CONSTRAINT pk_reorder_rule PRIMARY KEY (shop_id, item_id), 
	CONSTRAINT fk_reorder_rule_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_reorder_rule_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "reorder_rule" VALUES(1,2,'reorder_point','[6000.0]',4000.0,'Wed Sat');
CREATE TABLE sale (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	run VARCHAR NOT NULL, 
	sold FLOAT, 
	made FLOAT, 
	leftover FLOAT, 
	sold_out BOOLEAN, 
	price FLOAT, 
	cost FLOAT, 
	promo FLOAT, 
	stores FLOAT, 
	typed BOOLEAN DEFAULT '0' NOT NULL, 
	partial BOOLEAN DEFAULT '0' NOT NULL, 
	noted BOOLEAN DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_sale PRIMARY KEY (shop_id, item_id, date, run), 
	CONSTRAINT fk_sale_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_sale_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
)
 WITHOUT ROWID

;
INSERT INTO "sale" VALUES(1,1,'2027-01-03','',22.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-04','',9.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-05','',21.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-06','',25.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-07','',26.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-08','',23.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-09','',26.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-10','',17.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-11','',22.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-12','',21.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
INSERT INTO "sale" VALUES(1,1,'2027-01-13','',21.0,23.0,2.0,NULL,NULL,NULL,NULL,NULL,1,0,1);
INSERT INTO "sale" VALUES(1,1,'2027-01-15','',NULL,32.0,NULL,NULL,NULL,NULL,NULL,NULL,1,0,1);
INSERT INTO "sale" VALUES(2,1,'2027-01-12','',3.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0);
CREATE TABLE saved_launch (
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	start DATE NOT NULL, 
	stores FLOAT NOT NULL, 
	like_id INTEGER, 
	CONSTRAINT pk_saved_launch PRIMARY KEY (shop_id, item_id), 
	CONSTRAINT fk_saved_launch_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_saved_launch_like_id FOREIGN KEY(like_id) REFERENCES item (id), 
	CONSTRAINT fk_saved_launch_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "saved_launch" VALUES(1,3,'2027-01-26',1.0,1);
CREATE TABLE schedule (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	text VARCHAR NOT NULL, 
	weekdays VARCHAR NOT NULL, 
	monthday INTEGER, 
	minute INTEGER NOT NULL, 
	keeps BOOLEAN NOT NULL, 
	channel VARCHAR, 
	owner VARCHAR NOT NULL, 
	done_for DATE NOT NULL
);
INSERT INTO "schedule" VALUES(1,'"Station" weekly report','Mon',NULL,420,1,'C1','terminal','2027-01-11');
INSERT INTO "schedule" VALUES(2,'"Station" order','Mon',NULL,425,1,'C1','terminal','2027-01-11');
CREATE TABLE setting (
	"key" VARCHAR NOT NULL, 
	value VARCHAR NOT NULL, 
	CONSTRAINT pk_setting PRIMARY KEY ("key")
);
INSERT INTO "setting" VALUES('language','en');
INSERT INTO "setting" VALUES('_data_version','470fc755cfcf0ac2');
INSERT INTO "setting" VALUES('budget:1','9000.0');
INSERT INTO "setting" VALUES('_weather_fetched:1','');
INSERT INTO "setting" VALUES('_weather_failed:1','');
INSERT INTO "setting" VALUES('columns:tag|ware|stk|shop','{"date": "Tag", "item": "Ware", "sold": "Stk"}');
CREATE TABLE shop (
	id INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	latitude FLOAT, 
	longitude FLOAT, 
	CONSTRAINT pk_shop PRIMARY KEY (id), 
	CONSTRAINT uq_shop_key UNIQUE ("key")
);
INSERT INTO "shop" VALUES(1,'main','main',35.33,136.87);
INSERT INTO "shop" VALUES(2,'Station','station',NULL,NULL);
CREATE TABLE stock_entry (
	id INTEGER NOT NULL, 
	shop_id INTEGER NOT NULL, 
	item_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	kind VARCHAR NOT NULL, 
	amount FLOAT NOT NULL, 
	at_closing BOOLEAN NOT NULL, 
	CONSTRAINT pk_stock_entry PRIMARY KEY (id), 
	CONSTRAINT fk_stock_entry_item_id FOREIGN KEY(item_id) REFERENCES item (id), 
	CONSTRAINT fk_stock_entry_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "stock_entry" VALUES(1,1,2,'2027-01-13','count',3000.0,0);
CREATE TABLE stored_forecast (
	shop_id INTEGER NOT NULL, 
	model VARCHAR NOT NULL, 
	made_on DATE NOT NULL, 
	version VARCHAR NOT NULL, 
	arrays BLOB NOT NULL, 
	CONSTRAINT pk_stored_forecast PRIMARY KEY (shop_id, model, made_on), 
	CONSTRAINT fk_stored_forecast_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "stored_forecast" VALUES(1,'record','2027-01-13','1:6f5942af31deaee4',X'504B03042D0000000000000021003E9A145EFFFFFFFFFFFFFFFF0C0014006974656D5F6964732E6E70790100100088000000000000008800000000000000934E554D5059010076007B276465736372273A20273C6938272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A0100000000000000504B03042D00000000000000210079A46757FFFFFFFFFFFFFFFF090014006B6E6F74732E6E707901001000A002000000000000A002000000000000934E554D5059010076007B276465736372273A20273C6634272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C20382C203137292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200ACD7FA9406825DF4081CC0D414C6D2F4117755441E0E37C41D45C944138FBAB411B4DC5417E52E041600BFD41E1BB0D42D1CB1D4282B52E42F278404221165342118D66421510A040CE7ED74052400B41CA8A2E41D09E5541323E8041C49197411CCAB0413BE7CB4121E9E841E7E70342A14D1442BEA525423FF03742232D4B426B5C5F42177E7442D6E577401CE3AD40166EE740EE49144135AA3841E1D7604179698641B44D9E41A218B84142CAD3419562F141CD700842A9231942DEC92A426C633D4254F050429570654240578D40FA95C44059100241B5FB25410F0D4E4168447A41E05095418C92AF4137E7CB41E14EEA41C66405429AAB1642EFFB2842C3553C4217B95042EB2566423E9C7C4273B83B40F5348B40685EC0409558FD40BD1121418C5F4741B79571411FDA8F4192DDA84132D5C34100C1E041FDA0FF41943A1042C09E214204FD33425F554742D0A75B42E1BED53FFFC23140C09B8340799EB540ACE9EE40ACBE1741BEAC3B410E3F6341CD3A874131A89E41B3E7B74154F9D24113DDEF4178490742768D174283BA28429FD03A42BB1B2F40D3D38440D749BA40EAEFF74005E31E411DE645413C017141311A9041C8BFA9416271C541002FE341517C014223671242F7572442CD4E3742A54B4B427F4E604265AA6640C944A8409A25E640D27B1641755D3E41B4B76A4148C58D41056BA841104DC541696BE44109E3024284AE144226982742F09F3B42E1C55042F9096742386C7E42504B03042D000000000000002100BF2C53C8FFFFFFFFFFFFFFFF0D0014006C6173745F73616C652E6E70790100100088000000000000008800000000000000934E554D5059010076007B276465736372273A20273C4D385B445D272C2027666F727472616E5F6F72646572273A2046616C73652C20277368617065273A2028312C292C207D2020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020200A5E51000000000000504B01022D032D0000000000000021003E9A145E88000000880000000C00000000000000000000008001000000006974656D5F6964732E6E7079504B01022D032D00000000000000210079A46757A0020000A00200000900000000000000000000008001C60000006B6E6F74732E6E7079504B01022D032D000000000000002100BF2C53C888000000880000000D00000000000000000000008001A10300006C6173745F73616C652E6E7079504B05060000000003000300AC000000680400000000');
CREATE TABLE task (
	"key" VARCHAR NOT NULL, 
	request VARCHAR, 
	due DATETIME NOT NULL, 
	expires DATETIME NOT NULL, 
	tries INTEGER NOT NULL, 
	step INTEGER NOT NULL, 
	sending BOOLEAN NOT NULL, 
	channel VARCHAR, 
	ts VARCHAR, 
	CONSTRAINT pk_task PRIMARY KEY ("key")
);
INSERT INTO "task" VALUES('C1:1800000000.000001','{"text": "help", "channel": "C1", "user": "USTAFF", "conversation": null, "thread": null, "kind": "message", "response_url": null, "shared": false, "source": null, "files": [], "pasted": [], "values": {}}','2027-01-13 00:00:00.000000','2027-01-14 00:00:00.000000',0,0,0,NULL,NULL);
CREATE TABLE weather (
	id INTEGER NOT NULL, 
	shop_id INTEGER, 
	date DATE NOT NULL, 
	temperature FLOAT, 
	humidity FLOAT, 
	rain FLOAT, 
	source VARCHAR NOT NULL, 
	CONSTRAINT pk_weather PRIMARY KEY (id), 
	CONSTRAINT fk_weather_shop_id FOREIGN KEY(shop_id) REFERENCES shop (id)
);
INSERT INTO "weather" VALUES(1,NULL,'2027-01-12',4.5,NULL,0.0,'file');
CREATE INDEX ix_change_request ON change (request);
CREATE INDEX ix_changed_row_change_id ON changed_row (change_id);
CREATE INDEX ix_conversation_day ON conversation (day);
CREATE INDEX ix_task_expires ON task (expires);
CREATE INDEX ix_stock_entry_shop_id ON stock_entry (shop_id);
CREATE INDEX ix_weather_date ON weather (date);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('schedule',2);
COMMIT;
